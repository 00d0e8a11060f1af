"""Reads a folder of shards as one table with DuckDB, and compares it with a single run.

usage: python check.py flows single.parquet
"""

import sys

import duckdb

folder, single = sys.argv[1:]
shards = duckdb.read_parquet(f"{folder}/*.parquet")
whole = duckdb.read_parquet(single)
rows, realizations = duckdb.sql("SELECT count(*), count(DISTINCT realization) FROM shards").fetchall()[0]
(differing,) = duckdb.sql(
    "SELECT count(*) FROM ((FROM shards EXCEPT ALL FROM whole) UNION ALL (FROM whole EXCEPT ALL FROM shards))"
).fetchall()[0]
print(f"{rows:,} rows of {realizations:,} realisations; {differing:,} rows differ from {single}")
sys.exit(1 if differing else 0)
