#!/usr/bin/env bash
# One shard of an audit for each task of a Slurm job array, which must run from 1 to SHARDS.
# Usage: sbatch --array=1-SHARDS audit.sbatch AUDIT.toml SHARDS DIR [more flags for wkr audit]
#
# SHARDS is given twice so that a failed task can be run again by itself, with --array=I.
#SBATCH --job-name=wkr-audit
#SBATCH --cpus-per-task=1
set -euo pipefail
audit=$1 shards=$2 out=$3
shift 3
wkr audit "$audit" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" --out "$out" "$@"
