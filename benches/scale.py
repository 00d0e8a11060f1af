"""freshet's own time and memory: at the prompt, on more threads, at larger sizes, and with files.

usage: scale.py [prompt] [generators] [threads] [sizes] [billion] [files]
"""
import json
import sys
import tempfile
from pathlib import Path

from harness import Run, command, freshet, heading, row, run_chosen

import numpy as np
import pandas as pd

SITES = 'dataset("delaware")'
MODEL = f"{SITES}.fit(multiscale())"


def show(work: str, run: Run) -> None:
    row(work, f"{run.wall:.3g}", f"{run.cpu:.3g}", f"{run.megabytes:.0f}")


def start(title: str) -> None:
    heading(title, "Seconds", "CPU seconds", "Peak MB")


def flows(model: str, years: int, realizations: int) -> str:
    return f"{model}.generate(#{{ years: {years}, realizations: {realizations}, seed: 1 }})"


def synthetic_record(path: Path, sites: int, dates: pd.Index) -> str:
    """Writes persistent, skewed flows along one river, and gives the script that reads them."""
    z = np.random.default_rng(1).standard_normal((len(dates), sites))
    for site in range(1, sites):
        z[:, site] = 0.95 * z[:, site - 1] + 0.31 * z[:, site]
    for step in range(1, len(dates)):
        z[step] = 0.6 * z[step - 1] + 0.8 * z[step]
    pd.DataFrame(100 * np.exp(0.6 * z), dates.rename("date")).add_prefix("site").to_csv(path, float_format="%.2f")
    return f"read({json.dumps(str(path))})"


def prompt() -> None:
    start("Whole process, two threads")
    for arguments in (["-e", "1"], ["--demo"]):
        show(f"`freshet {' '.join(arguments)}`", min((command(*arguments, threads=2) for _ in range(10)), key=lambda run: run.wall))
    show("Fit multiscale, four sites", freshet(f"{MODEL};", 2, 10))
    for what, record, first in [("one site", f"{SITES}[0]", "thomas_fiering(), matalas(), parma(1, 1)"), ("four sites", SITES, "multisite_ar(), matalas(), kirsch()")]:
        show(f"compare, four models, 1,000 x 100 years, {what}", freshet(f"{record}.compare([{first}, multiscale()], #{{ seed: 1 }});", 2, 10))


def generators() -> None:
    heading("`mean()` of 240 M values, one thread", "multiscale, M values/s", "longterm", "Ratio of times")
    for what, record, runs in [("One site", f"{SITES}[0]", 200_000), ("Four sites", SITES, 50_000)]:
        codes = [f"{flows(f'{record}.fit({name}())', 100, runs)}.mean();" for name in ("multiscale", "longterm")]
        short, long = np.min([[freshet(code, 1, 1).cpu for code in codes] for _ in range(3)], axis=0)
        row(what, f"{240 / short:.0f}", f"{240 / long:.0f}", f"{long / short:.2f}")


def threads() -> None:
    heading("Work", "One thread, s", "Two threads, s", "Ratio")
    for verb in ("mean", "stats"):
        # A shared machine's speed drifts, so the two take turns, and the medians are compared.
        code = f"{flows(MODEL, 100, 100_000)}.{verb}();"
        one, two = np.median([[freshet(code, count, 1).wall for count in (1, 2)] for _ in range(9)], axis=0)
        row(f"`{verb}()` of 480 M values", f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}")


def sizes() -> None:
    start("multiscale, `stats()`, two threads")
    for years, realizations in [(100, 10_000), (1000, 10_000), (100, 100_000)]:
        show(f"4 sites, {realizations:,} x {years:,} years", freshet(f"{flows(MODEL, years, realizations)}.stats();", 2))
    with tempfile.TemporaryDirectory() as folder:
        for sites in (3, 30, 300):
            record = synthetic_record(Path(folder) / "record.csv", sites, pd.period_range("1921-01", periods=1200, freq="M"))
            show(f"{sites} sites, fit alone", freshet(f"{record}.fit(multiscale());", 2, 1))
            show(f"{sites} sites, fit and 1,000 x 100 years", freshet(f"{flows(f'{record}.fit(multiscale())', 100, 1000)}.stats();", 2, 1))


def billion() -> None:
    start("1.2 billion values, two threads")
    model = f"{SITES}[0].fit(multiscale())"
    for verb in ("stats()", "storage(#{ demand: 0.7 })"):
        show(f"`{verb}`, a million x 100 years", freshet(f"{flows(model, 100, 1_000_000)}.{verb};", 2, 1))
    show("`compare`, a million x 100 years", freshet(f"{SITES}[0].compare([multiscale()], #{{ realizations: 1000000, seed: 1 }});", 2, 1))
    chain = '.max(20).total().rolling(12).aggregate("annual", "min", #{ year_start: 10 })'
    for verb in ("stats()", "quantiles()"):
        show(f"A chain of five steps and `{verb}`, 4 sites, 250,000 x 100 years", freshet(f"({flows(MODEL, 100, 250_000)} * 2.63){chain}.{verb};", 2, 1))
    show("`stats()`, 100 x a million years", freshet(f"{flows(model, 1_000_000, 100)}.stats();", 2, 1))


def files() -> None:
    start("Files, two threads")
    with tempfile.TemporaryDirectory() as folder:
        exports = [("csv", "flows.csv", "long"), ("parquet", "flows.parquet", "long"), ("wide csv", "wide.csv", "wide"), ("NetCDF", "flows.nc", "long"),
                   ("RiverWare traces", "traces", "riverware"), ("a wide workbook", "flows.xlsx", "wide")]
        for kind, name, layout in exports:
            # A sheet has room for only 4,095 realisations of four sites.
            for realizations in (400, 4000) if name.endswith("xlsx") else (1000, 10_000):
                path = Path(folder) / f"{realizations}_{name}"
                run = freshet(f'{flows(MODEL, 100, realizations)}.write({json.dumps(str(path))}, #{{ layout: "{layout}" }});', 2, 2)
                size = sum(file.stat().st_size for file in [path, *path.rglob("*")] if file.is_file())
                show(f"Write {4800 * realizations / 1e6:g} M values as {kind} ({size / 1e6:.0f} MB)", run)
        for sites in (100, 1000):
            path = Path(folder) / "daily.csv"
            record = synthetic_record(path, sites, pd.period_range("1921-01-01", "2020-12-31", freq="D"))
            show(f"Read 100 years of days at {sites:,} sites ({path.stat().st_size / 1e6:.0f} MB)", freshet(f"{record};", 2, 2))


if __name__ == "__main__":
    run_chosen({"prompt": prompt, "generators": generators, "threads": threads, "sizes": sizes, "billion": billion, "files": files}, sys.argv[1:])
