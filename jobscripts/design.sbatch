#!/bin/bash
# Runs a large design on as many of eight nodes as are free.
#
#   sbatch jobscripts/design.sbatch STUDY [FLAGS]
#
# Give its size with --samples. A later identify, also on a login node, finds the samples stored.
#SBATCH --job-name=mesofit-design
#SBATCH --nodes=1-8
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load the modules that mesofit was built with here. On many clusters srun takes the place of mpiexec, and
# then needs --ntasks. Without this variable, each rank would start a thread for each core of its node.
export OPENBLAS_NUM_THREADS=1
mpiexec "${MESOFIT:-mesofit}" sample "$@" &
ranks=$!

# Before the time limit SLURM sends USR1. mesofit then stops in order, with status 75, and the job queues again.
stopping=''
trap 'stopping=yes; kill -USR1 "$ranks"' USR1
while wait "$ranks"; status=$?; kill -0 "$ranks" 2>/dev/null; do :; done
if [[ $status != 0 && ($status == 75 || -n $stopping) ]] && ((${SLURM_RESTART_COUNT:-0} < 20)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
