#!/bin/sh
# One replay, shared among the tasks of a Slurm job array:
#
#     export DAYCLEAR_DB=postgresql://db.example.org/markets
#     sbatch --array=1-16 replay.sbatch --market gme --run base
#
# The array must be a plain range. To finish after a failure, submit the same line again.
#SBATCH --job-name=dayclear
#SBATCH --output=dayclear-%A-%a.log
#SBATCH --requeue
set -eu

exec "${DAYCLEAR:-dayclear}" replay "$@" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))/$SLURM_ARRAY_TASK_COUNT"
