"""Reservoirs and yield: beside Pywr, and in the time that a planner waits.

usage: supply.py [pywr] [sizing] [studies]
"""
import json
import sys
import tempfile
from pathlib import Path

from harness import command, cpu_seconds, freshet, heading, row, run_chosen

import pandas as pd

CAPACITY, DEMAND = 40, 2.2
DAM = f"""#{{ volume: "Mm3", capacity: {CAPACITY}, absolute: true }}"""
LOSSES = """#{ dead: 3, min_release: 0.3, evaporation: 60, area: [[0, 0.5], [20, 2.5], [40, 3.5]],
              restrictions: [[0.5, 0.9], [0.25, 0.75]] }"""


def flows(realizations: int, spec: str = "longterm()") -> str:
    options = f'years: 100, realizations: {realizations}, seed: 1, start: "2001-01"'
    return f'dataset("delaware")["flat_brook"].fit({spec}).generate(#{{ {options} }})'


def pywr_reservoir(inflows):
    """A reservoir without losses on flows in m3/s, by month and run. Gives the model and the record of its content."""
    from pywr import core, nodes, parameters, recorders

    a_day = 86_400 / 1e6
    model = core.Model()
    model.timestepper = core.Timestepper("2001-01-01", "2100-12-31", "M")
    runs = core.Scenario(model, "runs", size=inflows.shape[1])
    store = nodes.Storage(model, "store", max_volume=CAPACITY, initial_volume=CAPACITY, cost=-1)
    nodes.Catchment(model, "inflow", flow=parameters.ArrayIndexedScenarioParameter(model, runs, inflows * a_day)).connect(store)
    for outlet in nodes.Output(model, "demand", max_flow=DEMAND * a_day, cost=-5), nodes.Output(model, "river"):
        store.connect(outlet)
    content = recorders.NumpyArrayStorageRecorder(model, store)
    model.setup()
    return model, content


def pywr() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flows.csv"
        code = f"let e = {flows(200)}; e.write({json.dumps(str(path))}); print(to_json(e.reservoir({DAM} + #{{ demand: {DEMAND} }}).content.mean()));"
        own_content = freshet(code, repeats=1).json()
        inflows = pd.read_csv(path).pivot(index="date", columns="realization").to_numpy().copy(order="C")
    model, content = pywr_reservoir(inflows)
    theirs = inflows.size / 1e6 / cpu_seconds(model.run, repeats=2)
    print(f"Mean content without losses: Pywr {content.data.mean():.6f}, freshet {own_content:.6f}")
    heading("One thread", "M values/s", "Ratio")
    row("Pywr, its run alone, without losses", f"{theirs:.3f}", 1)
    for spec in ("longterm()", "multiscale()"):
        ours = 120 / freshet(f"{flows(100_000, spec)}.reservoir({DAM} + {LOSSES} + #{{ demand: {DEMAND} }});").cpu
        row(f"`{spec}`: fit, generate, and run with losses and restrictions", f"{ours:.0f}", f"{ours / theirs:.0f}")


def sizing() -> None:
    heading("1,000 x 100 years, two threads", "Seconds", "CPU seconds", "Peak MB")
    target = f"{LOSSES} + #{{ reliability: 0.98, volume: \"Mm3\" }}"
    for verb, given in [("firm_yield", f"capacity: {CAPACITY}"), ("capacity_for", "demand: 0.5")]:
        run = freshet(f"{flows(1000)}.{verb}({target} + #{{ {given} }});", threads=2)
        row(f"`{verb}`", f"{run.wall:.2f}", f"{run.cpu:.2f}", f"{run.megabytes:.0f}")


def studies() -> None:
    heading("Study, two threads", "Seconds", "CPU seconds")
    for study in ("size_and_yield", "two_reservoirs", "outlook", "what_if", "dry_decade"):
        run = min((command("--study", study, threads=2) for _ in range(3)), key=lambda run: run.wall)
        row(f"`{study}`", f"{run.wall:.2f}", f"{run.cpu:.2f}")


if __name__ == "__main__":
    run_chosen({"pywr": pywr, "sizing": sizing, "studies": studies}, sys.argv[1:])
