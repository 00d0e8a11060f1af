"""Takes an ensemble from freshet through a pipe, and finds each realisation's driest year."""

import io
import subprocess

import pandas as pd

SCRIPT = """
dataset("delaware").fit(longterm())
    .generate(#{ years: 50, realizations: 100, seed: 7 })
    .write("-", #{ layout: "wide" })
"""
text = subprocess.run(["freshet", "-e", SCRIPT], stdout=subprocess.PIPE, check=True).stdout

# Two rows of headings, the site and the realisation. With one site, leave out `header`.
flows = pd.read_csv(io.BytesIO(text), header=[0, 1], index_col=0, float_precision="round_trip")
# Periods reach the year 9999, where pandas' usual timestamps end in 2262.
flows.index = pd.PeriodIndex(flows.index, freq="M")

trenton = flows["trenton"]
driest = trenton.groupby(trenton.index.year).mean().min()
print(driest.describe())
