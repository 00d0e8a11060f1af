"""Whether a generator's drought risk holds on years that it never saw.

usage: risk.py [RIVERS.csv] [--sums] [--realizations N] [--generators SPEC ...]

The file has a YYYY-MM column, and then a column for each river: whole years, without inner gaps.
Each half of a record is fitted in turn, and the other half is placed among runs of its length.
With --sums, each four neighbouring columns are generated together, and their sum is judged.
A generator is a freshet spec, or the name of one of SynHydro's, such as Kirsch.
"""
import argparse
import json
import tempfile
from pathlib import Path

from harness import DELAWARE, command, heading, row

import numpy as np
import pandas as pd

DEMANDS, DRY_SPELLS = (0.6, 0.85), (12, 36, 120)
SITES_IN_A_SUM = 4


def dryness(runs: np.ndarray) -> np.ndarray:
    """By figure and run, for flows in units of the fitted mean. Each figure grows with drought."""
    passed = np.pad(runs.cumsum(1), ((0, 0), (1, 0)))
    owed = [demand * np.arange(passed.shape[1]) - passed for demand in DEMANDS]
    storage = [np.log((debt - np.minimum.accumulate(debt, 1)).max(1) / 12 + 0.05) for debt in owed]
    return np.array(storage + [(passed[:, :-n] - passed[:, n:]).max(1) / n for n in DRY_SPELLS])


def generated(generator: str, record: pd.DataFrame, realizations: int) -> np.ndarray:
    """The sum of the sites, by run and month."""
    if "(" not in generator:
        import synhydro_peer

        runs = synhydro_peer.generate(synhydro_peer.fitted(generator, record), realizations)
        return np.stack([run.sum(axis=1).to_numpy(float)[: len(record)] for run in runs])
    with tempfile.TemporaryDirectory() as folder:
        fitted, written = Path(folder) / "record.csv", Path(folder) / "runs.parquet"
        record.to_csv(fitted)
        options = f"years: {len(record) // 12}, realizations: {realizations}, seed: 1"
        command("-e", f"read({json.dumps(str(fitted))}).fit({generator}).generate(#{{ {options} }}).write({json.dumps(str(written))});")
        return pd.read_parquet(written).iloc[:, 2:].to_numpy(float).sum(1).reshape(realizations, -1)


def judged(generator: str, fitted: pd.DataFrame, unseen: pd.DataFrame, realizations: int) -> list[float]:
    """The shares of the figures that were too dry and too wet, and their mean CRPS; NaN if the fit fails."""
    mean = fitted.sum(axis=1).mean()
    try:
        runs = np.sort(dryness(generated(generator, fitted, realizations) / mean))
    except (RuntimeError, ValueError, np.linalg.LinAlgError):
        return [np.nan] * 3
    real = dryness(unseen.sum(axis=1).to_numpy()[None] / mean)
    place = ((runs < real).mean(1) + (runs <= real).mean(1)) / 2
    spread = runs @ (2 * np.arange(realizations) + 1 - realizations) / realizations**2
    return [(place > 0.95).mean(), (place < 0.05).mean(), (np.abs(runs - real).mean(1) - spread).mean()]


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("rivers", nargs="?", default=DELAWARE)
    parser.add_argument("--sums", action="store_true")
    parser.add_argument("--realizations", type=int, default=400)
    parser.add_argument("--generators", nargs="+", default=["longterm()", "multiscale()", "thomas_fiering()"])
    options = parser.parse_args()
    table, width = pd.read_csv(options.rivers, index_col=0), SITES_IN_A_SUM if options.sums else 1
    records = [table.iloc[:, first : first + width].dropna() for first in range(0, table.shape[1] - width + 1, width)]
    heading("Generator", "Drier than p95", "Wetter than p5", "CRPS", "Halves not fitted")
    for generator in options.generators:
        scores = []
        for record in records:
            months = len(record) // 24 * 12
            halves = record.iloc[:months], record.iloc[-months:]
            scores.append([judged(generator, *order, options.realizations) for order in (halves, halves[::-1])])
        # A river's two halves are not independent, so the standard error is over rivers.
        by_river = pd.DataFrame(np.reshape(scores, (-1, 3))).groupby(lambda case: case // 2).mean()
        means, failures = np.nanmean(scores, (0, 1)), int(np.isnan(scores)[..., 0].sum())
        row(generator, *(f"{mean:.3f} ± {error:.3f}" for mean, error in zip(means, by_river.sem())), failures)


if __name__ == "__main__":
    main()
