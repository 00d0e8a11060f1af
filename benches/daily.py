"""What daily(longterm()) keeps of a daily record, and how fast it is.

usage: daily.py [DAILY.csv [COLUMN ...]]

The file has a YYYY-MM-DD column, and then a column for each site, without gaps. The default is the Delaware's two gauges.
"""
import json
import sys
import tempfile
from pathlib import Path

from harness import ROOT, command, freshet, heading, row

import numpy as np
import pandas as pd

YEARS, REALIZATIONS = 20, 500


def yearly(flows: np.ndarray, dates: pd.DatetimeIndex, first_month: int, reduce) -> np.ndarray:
    """One number for each run and whole year."""
    years = np.asarray(dates.year + (dates.month >= first_month))
    whole = [year for year in np.unique(years) if (years == year).sum() >= 365]
    return np.stack([reduce(flows[:, years == year], axis=1) for year in whole])


def figures(flows: np.ndarray, dates: pd.DatetimeIndex) -> np.ndarray:
    """Of one site's flows, by run and day."""
    passed = np.pad(flows.cumsum(1), ((0, 0), (1, 0)))
    lows = yearly((passed[:, 7:] - passed[:, :-7]) / 7, dates[6:], 4, np.min)
    highs = yearly(flows, dates, 10, np.max)
    steps = np.abs(np.diff(np.log(flows + (flows.min() == 0) * flows.mean() / 1000)))
    first = dates.day[1:] == 1
    return np.array([np.quantile(lows, 0.1), np.median(lows), np.median(highs), steps[:, first].mean() / steps[:, ~first].mean()])


def main() -> None:
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "data/delaware_daily.csv"
    record = pd.read_csv(path, index_col=0, parse_dates=True)
    sites = sys.argv[2:] or list(record)
    days = f"read({json.dumps(str(path))}).select({json.dumps(sites)})"
    run = f'#{{ years: {YEARS}, realizations: {REALIZATIONS}, seed: 1, uncertainty: false, start: "2001" }}'
    ways = {
        "daily": f"{days}.fit(daily(longterm())).generate({run})",
        "to_daily": f'{days}.aggregate("monthly", "mean").fit(longterm()).generate({run}).to_daily({days})',
    }
    dates = pd.date_range("2001-01-01", f"{2000 + YEARS}-12-31")
    heading("Way", "Site", "10% 7-day minimum", "Median", "Median maximum", "Seam ratio", "Correlation with the first site")
    with tempfile.TemporaryDirectory() as folder:
        written, saved = json.dumps(f"{folder}/flows.parquet"), json.dumps(f"{folder}/model.json")
        for way, code in ways.items():
            command("-e", f"{code}.write({written});", threads=2)
            flows = pd.read_parquet(json.loads(written), columns=sites)
            for site in sites:
                own = figures(flows[site].to_numpy().reshape(REALIZATIONS, -1), dates)
                errors = own / figures(record[site].to_numpy()[None], record.index) - 1
                together = f"{flows[site].corr(flows[sites[0]]):.2f} for {record[site].corr(record[sites[0]]):.2f}"
                row(way, site, *(f"{error:+.0%}" if np.isfinite(error) else "none" for error in errors), together if site != sites[0] else "")
        fit = freshet(f"{days}.fit(daily(longterm())).save({saved});")
        generating = freshet(f"load({saved}).generate(#{{ realizations: 2000, seed: 1 }}).mean();")
    heading("Fit, CPU seconds", "M values a second, one thread")
    row(f"{fit.cpu:.2f}", f"{2000 * 36524 * len(sites) / generating.cpu / 1e6:.0f}")


if __name__ == "__main__":
    main()
