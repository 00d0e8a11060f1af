#!/usr/bin/env bash
# usage, from this folder: sbatch array.sbatch
# One shard for each element of the array. Submit it again to redo only what is missing.
#SBATCH --job-name=freshet
#SBATCH --array=0-7
#SBATCH --cpus-per-task=1
#SBATCH --mem=256M
#SBATCH --time=00:10:00
#SBATCH --requeue
#SBATCH --output=freshet-%A-%a.log

exec ./task.sh "$SLURM_ARRAY_TASK_ID"
