"""How often the limits of `frequency` hold, and how often a generator warns of a change.

usage: extremes.py [coverage] [alarms]

The samples are SciPy's and NumPy's, so they share no code with freshet.
"""
import sys
import tempfile

from harness import freshet, heading, row, run_chosen

import numpy as np
import pandas as pd
from scipy import linalg, stats

SAMPLES, PERIODS = 1000, np.array([10, 100])
RANDOM = np.random.default_rng(1)


def each_sample(samples: np.ndarray, code: str) -> np.ndarray:
    """The value of freshet's `code` for each row, which it knows as the annual series x."""
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        years = pd.RangeIndex(1901, 1901 + samples.shape[1], name="year")
        pd.DataFrame(samples.T, years).add_prefix("s").to_csv(file.name)
        script = f'let all = read("{file.name}"); print(to_json(all.names.map(|n| {{ let x = all[n]; {code} }})));'
        return np.array(freshet(script, repeats=1).json(), dtype=float)


def covered(truth, n: int, distribution: str, tail: str = "high", back=lambda x: x) -> str:
    """The percentages of the 90% limits that hold the true levels. `back` undoes a transform."""
    options = f'#{{ distribution: "{distribution}", tail: "{tail}", periods: {PERIODS.tolist()} }}'
    code = f"let t = x.frequency({options}).table; [t.lower, t.upper]"
    limits = each_sample(back(truth.rvs((SAMPLES, n), random_state=RANDOM)), code)
    levels = back(truth.isf(1 / PERIODS) if tail == "high" else truth.ppf(1 / PERIODS))
    return ", ".join(f"{100 * share:.0f}" for share in ((limits[:, 0] <= levels) & (levels <= limits[:, 1])).mean(0))


def coverage() -> None:
    heading("GEV shape", "30 years", "60 years")
    for shape in (-0.3, -0.15, 0, 0.2):
        row(shape, *(covered(stats.genextreme(shape, 100, 25), n, "gev") for n in (30, 60)))
    heading("40 years of", "tail", "covered")
    for name, truth, tail in [
        ("gumbel", stats.gumbel_r(100, 25), "high"),
        ("glo", stats.fisk(5, 0, 100), "high"),
        ("pearson3", stats.pearson3(1, 100, 25), "high"),
        ("lognormal", stats.lognorm(0.5, 20, 80), "high"),
        ("weibull", stats.weibull_min(1.5, 20, 80), "low"),
    ]:
        row(name, tail, covered(truth, 40, name, tail))
    row("lp3", "low", covered(stats.pearson3(-0.5, 0, 0.5), 40, "lp3", "low", np.exp))


def stationary(correlations: np.ndarray) -> np.ndarray:
    factor = np.linalg.cholesky(linalg.toeplitz(correlations))
    return RANDOM.standard_normal((SAMPLES, len(correlations))) @ factor.T


def markov(lag1: float):
    return lambda t: stationary(lag1**t)


def fractional(hurst: float):
    return lambda t: stationary(((t + 1) ** (2 * hurst) + abs(t - 1) ** (2 * hurst)) / 2 - t ** (2 * hurst))


def alarms() -> None:
    heading("Warned, % (Pettitt's test at 5%)", "30 years", "60 years", "100 years")
    code = '[x.fit(ar(1, #{ transform: "none" })).warnings.len, if x.pettitt().rejected { 1 } else { 0 }]'
    for name, make in {
        **{f"AR(1) of {lag1}": markov(lag1) for lag1 in (0.3, 0.6)},
        **{f"H = {hurst}": fractional(hurst) for hurst in (0.7, 0.85)},
        "A step of 2 sd": lambda t: markov(0.2)(t) + 2 * (t >= len(t) / 2),
        "A trend of 3 sd": lambda t: markov(0.2)(t) + 3 * t / len(t),
    }.items():
        shares = (100 * each_sample(20 + make(np.arange(n)), code).mean(0) for n in (30, 60, 100))
        row(name, *(f"{warned:.1f} ({rejected:.0f})" for warned, rejected in shares))


if __name__ == "__main__":
    run_chosen({"coverage": coverage, "alarms": alarms}, sys.argv[1:])
