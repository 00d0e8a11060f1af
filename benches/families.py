"""Times the fractional, regime and spectral generators against SynHydro's, fit and generation together.

usage: families.py [NAME ...]

Both sides get the same record and make as many values, on one thread. freshet's time is that of its whole
process, with reading the file and a pass over every value; SynHydro's leaves out Python's start and the reading.
"""
import json
import logging
import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from harness import DELAWARE, ROOT, cpu_seconds, freshet, heading, row, run_chosen

import pandas as pd
import synhydro

# Each side's quickest run counts.
REPEATS = 5


def monthly() -> pd.DataFrame:
    return pd.read_csv(DELAWARE, index_col=0, parse_dates=True).asfreq("MS")


def annual() -> pd.DataFrame:
    return monthly().resample("YS").mean()


def daily() -> pd.DataFrame:
    return pd.read_csv(ROOT / "data/delaware_daily.csv", index_col=0, parse_dates=True).asfreq("D")


def swinging() -> pd.DataFrame:
    """The Delaware's years with a cycle of five, so that both sides have a band to fit."""
    years = annual()
    return years.mul([(1.0, 1.3, 1.2, 0.8, 0.7)[year % 5] for year in range(len(years))], axis=0)


@dataclass
class Work:
    """One job for both sides."""

    spec: str
    peer: str
    record: Callable[[], pd.DataFrame]
    sites: int
    realizations: int
    years: int = 100
    peer_options: dict = field(default_factory=dict)


WORKS = {
    "arfima": Work("arfima(1, 0)", "ARFIMA", monthly, sites=1, realizations=200, peer_options={"p": 1, "q": 0}),
    "hmm": Work("hmm(2)", "MultiSiteHMM", annual, sites=4, realizations=500, peer_options={"n_states": 2}),
    "wavelet": Work("wavelet()", "WARM", swinging, sites=1, realizations=1_000),
    "phase": Work("phase()", "PhaseRandomization", daily, sites=1, realizations=100, years=40),
    "phase_many": Work("phase()", "PhaseRandomization", daily, sites=1, realizations=1_000, years=40),
    "phase_sites": Work("phase()", "MultisitePhaseRandomization", daily, sites=2, realizations=20, years=40),
}


def measure(name: str, work: Work) -> None:
    record = work.record().iloc[:, : work.sites]
    generator = getattr(synhydro, f"{work.peer}Generator")(**work.peer_options)
    peer_fit = cpu_seconds(lambda: generator.fit(record), REPEATS)
    peer_all = peer_fit + cpu_seconds(lambda: generator.generate(n_realizations=work.realizations, n_years=work.years, seed=1), REPEATS)
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        record.to_csv(file.name, date_format={"Y": "%Y", "M": "%Y-%m", "D": "%Y-%m-%d"}[record.index.freqstr[0]])
        fit = f"read({json.dumps(file.name)}).fit({work.spec})"
        own_fit = freshet(f"{fit};", repeats=REPEATS).cpu
        own_all = freshet(f"{fit}.generate(#{{ realizations: {work.realizations}, years: {work.years}, seed: 1 }}).mean();", repeats=REPEATS).cpu
    size = f"{work.sites} x {work.realizations:,} x {work.years}"
    row(name, size, *(f"{seconds:.3f}" for seconds in (own_fit, own_all, peer_fit, peer_all)), f"{peer_all / own_all:.0f}")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    heading("Work", "Sites x realisations x years", "Fit, CPU s", "In all", "SynHydro's fit", "In all", "Times as fast")
    run_chosen({name: partial(measure, name, work) for name, work in WORKS.items()}, sys.argv[1:])
