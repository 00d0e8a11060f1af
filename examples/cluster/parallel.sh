#!/usr/bin/env bash
# usage: parallel.sh [TASKS [options of GNU parallel]]
# One shard for each task, on all cores. Run it again to redo only what is missing.
set -euo pipefail

seq 0 $((${1:-8} - 1)) | parallel --quote "${@:2}" "$(dirname "$0")/task.sh"
