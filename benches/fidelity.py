"""How well generators keep a monthly record's statistics, counted outside freshet from written flows.

usage: fidelity.py [RECORD.csv [REALIZATIONS]]
With no record it uses the Delaware, and sets SynHydro's generators beside freshet's.
"""
import json
import sys
import tempfile
from pathlib import Path

from harness import DELAWARE, freshet, heading, row

import numpy as np
import pandas as pd

RELATIVE = {"mean", "sd", "annual_sd"}


def standardised(x: np.ndarray) -> np.ndarray:
    return (x - x.mean((0, 1))) / x.std((0, 1))


def correlation(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (standardised(a) * standardised(b)).mean((0, 1))


def statistics(flows: np.ndarray) -> dict:
    """`flows` is by realisation, year, month and site. The first two are pooled."""
    n, sites, years, z = flows.shape[0] * flows.shape[1], flows.shape[3], flows.sum(2), standardised(flows)
    january = correlation(flows[:, 1:, :1], flows[:, :-1, 11:])
    return {
        "mean": flows.mean((0, 1)),
        "sd": flows.std((0, 1), ddof=1),
        "skew": (z**3).mean((0, 1)) * np.sqrt(n * (n - 1)) / (n - 2),
        "lag1": np.concatenate([january, correlation(flows[:, :, 1:], flows[:, :, :-1])]),
        "cross": np.einsum("rymi,rymj->ijm", z, z)[np.triu_indices(sites, 1)] / n,
        "annual_sd": years.std((0, 1), ddof=1),
        "annual_lag1": correlation(years[:, 1:], years[:, :-1]),
    }


def score(name: str, flows: np.ndarray, record: np.ndarray) -> None:
    flows = flows.reshape(-1, 100, *record.shape[2:])
    got, wanted = statistics(flows), statistics(record)
    errors = [got[key] / wanted[key] - 1 if key in RELATIVE else got[key] - wanted[key] for key in got]
    under, dry = (flows < record.min((0, 1))).mean(), np.abs((flows == 0).mean((0, 1)) - (record == 0).mean((0, 1))).max()
    row(name, *(f"{np.abs(error).mean():.4f}" if error.size else "" for error in errors), f"{under:.1%}", f"{dry:.3f}")


def main(path: str = str(DELAWARE), realizations: str = "1000") -> None:
    table = pd.read_csv(path, index_col=0)
    table = table[table.groupby(table.index.str[:4]).transform("size") == 12]
    record = table.to_numpy(float).reshape(1, -1, 12, table.shape[1])
    heading("Generator", *statistics(record), "Under the minimum", "Worst dry share")
    with tempfile.TemporaryDirectory() as folder:
        written = Path(folder) / "flows.csv"
        options = f"realizations: {realizations}, seed: 1, uncertainty: false"
        for name in ("multiscale", "longterm"):
            freshet(f"read({json.dumps(path)}).fit({name}()).generate(#{{ {options} }}).write({json.dumps(str(written))});", repeats=1)
            score(f"freshet {name}", pd.read_csv(written).iloc[:, 2:].to_numpy(float), record)
    if path == str(DELAWARE):
        import synhydro_peer

        for name in ("Matalas", "Kirsch", "SPARTA"):
            runs = synhydro_peer.generate(synhydro_peer.fitted(name, table), int(realizations))
            score(f"SynHydro {name}", np.stack([run[table.columns].to_numpy(float) for run in runs]), record)


if __name__ == "__main__":
    main(*sys.argv[1:])
