#!/bin/bash
# A Monte Carlo study: the scatter of specimens, over aggregates, random fields and distributions.
#
#   sbatch jobscripts/monte-carlo.sbatch STUDY [FLAGS]
#
# The report has the statistics, and samples.csv each specimen's peak and work.
#SBATCH --job-name=mesofit-monte-carlo
#SBATCH --nodes=1-4
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load the modules that mesofit was built with here. On many clusters srun takes the place of mpirun.
mpirun "${MESOFIT:-mesofit}" scatter "$@" &
ranks=$!

# Before the time limit SLURM sends USR1. mesofit then stops in order, with status 75, and the job queues again.
trap 'kill -USR1 "$ranks"' USR1
while wait "$ranks"; status=$?; kill -0 "$ranks" 2>/dev/null; do :; done
if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < 20)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
