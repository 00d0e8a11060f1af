#!/usr/bin/env bash
# usage: task.sh N
# Writes shard N, unless it is there. A shard appears only once it is complete, so any task, or
# the whole study, can simply be run again.
set -euo pipefail

model=${MODEL:-model.json}
out=${OUT:-flows}
realizations=${REALIZATIONS:-1000} # in each task
years=${YEARS:-100}
seed=${SEED:-7}

# Shards of different studies in one folder would read as one wrong table. The first task leaves
# the recipe there; `ln` fails for the others, and never shows a half-written file.
mkdir -p "$out"
recipe="model $(cksum <"$model"), realizations $realizations, years $years, seed $seed"
draft=$(mktemp "$out/.recipe.XXXXXX")
echo "$recipe" >"$draft"
ln "$draft" "$out/.recipe" 2>/dev/null || true
rm "$draft"
if [[ $(<"$out/.recipe") != "$recipe" ]]; then
    echo "$out holds shards of another study ($(<"$out/.recipe")); set OUT to a new folder" >&2
    exit 1
fi

name=$(printf 'part-%05d.parquet' "$1")
[[ -e $out/$name ]] && exit
rm -f "$out/.$name".*.tmp # what a killed attempt left
exec "${FRESHET:-freshet}" --quiet --threads "${SLURM_CPUS_PER_TASK:-1}" \
    "$(dirname "$0")/shard.rhai" "$model" "$out/$name" "$1" "$realizations" "$years" "$seed"
