"""What the benchmarks share: running freshet, measuring it, and printing tables."""
import json
import os
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

# Set before numpy is imported, so that every peer runs on one thread.
for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[f"{library}_NUM_THREADS"] = "1"

ROOT = Path(__file__).resolve().parent.parent
BINARY = os.environ.get("FRESHET", str(ROOT / "target/release/freshet"))
DELAWARE = ROOT / "data/delaware.csv"


@dataclass
class Run:
    """One whole process."""

    cpu: float
    wall: float
    megabytes: float
    output: str

    def json(self):
        return json.loads(self.output)


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def command(*arguments: str, threads: int = 1) -> Run:
    """Runs freshet once. GNU time reports the memory, since a child of Python inherits Python's peak."""
    with tempfile.NamedTemporaryFile("r") as memory:
        line = ["time", "-f", "%M", "-o", memory.name, BINARY, "--quiet", "--threads", str(threads), *arguments]
        cpu, wall = children_cpu(), time.perf_counter()
        done = subprocess.run(line, capture_output=True, text=True)
        cpu, wall = children_cpu() - cpu, time.perf_counter() - wall
        if done.returncode != 0:
            raise RuntimeError(done.stderr)
        return Run(cpu, wall, int(memory.read()) / 1024, done.stdout)


def freshet(code: str, threads: int = 1, repeats: int = 3) -> Run:
    """The quickest of several runs of a script."""
    with tempfile.NamedTemporaryFile("w", suffix=".rhai") as script:
        script.write(code)
        script.flush()
        return min((command(script.name, threads=threads) for _ in range(repeats)), key=lambda run: run.wall)


def cpu_seconds(work, repeats: int = 1) -> float:
    """The least CPU time of a Python function."""

    def once():
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(repeats))


def heading(*names: str) -> None:
    """Starts a Markdown table."""
    print()
    row(*names)
    print("|" + "---|" * len(names))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def run_chosen(parts: dict, chosen: list[str]) -> None:
    """Runs the parts that are named, or all of them."""
    unknown = set(chosen) - set(parts)
    if unknown:
        raise SystemExit(f"there is no part {unknown.pop()}; choose from {', '.join(parts)}")
    for name in chosen or parts:
        parts[name]()
