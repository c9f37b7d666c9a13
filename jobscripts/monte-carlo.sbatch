#!/bin/bash
# A Monte Carlo study: the scatter of specimens, over aggregates, random fields and distributions.
#
#   sbatch jobscripts/monte-carlo.sbatch STUDY [FLAGS]
#
# The report has the statistics, and samples.csv each specimen's peak and work.
#SBATCH --job-name=mesofit-monte-carlo
#SBATCH --nodes=1-4
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load the modules that mesofit was built with here. On many clusters srun takes the place of mpiexec, and
# then needs --ntasks. Without this variable, each rank would start a thread for each core of its node.
export OPENBLAS_NUM_THREADS=1
mpiexec "${MESOFIT:-mesofit}" scatter "$@" &
ranks=$!

# Before the time limit SLURM sends USR1. mesofit then stops in order, with status 75, and the job queues again.
stopping=''
trap 'stopping=yes; kill -USR1 "$ranks"' USR1
while wait "$ranks"; status=$?; kill -0 "$ranks" 2>/dev/null; do :; done
if [[ $status != 0 && ($status == 75 || -n $stopping) ]] && ((${SLURM_RESTART_COUNT:-0} < 20)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
