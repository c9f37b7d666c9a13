#!/bin/bash
# Runs one large simulation on all ranks of the job. The sizes suit the cube of 100 mm in doc/benchmarks.md.
#
#   sbatch jobscripts/large-specimen.sbatch STUDY [FLAGS]
#
# A checkpoint is taken up only by as many ranks as wrote it, so their number is fixed.
#SBATCH --job-name=mesofit-large-specimen
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=32
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=24:00:00
#SBATCH --signal=B:USR1@900
#SBATCH --requeue
#SBATCH --open-mode=append

# Load the modules that mesofit was built with here. On many clusters srun takes the place of mpiexec, and
# then needs --ntasks. Without this variable, each rank would start a thread for each core of its node.
export OPENBLAS_NUM_THREADS=1
mpiexec "${MESOFIT:-mesofit}" simulate --ranks-per-simulation "$SLURM_NTASKS" "$@" &
ranks=$!

# Before the time limit SLURM sends USR1. mesofit then ends its step and saves it, and the job queues again.
stopping=''
trap 'stopping=yes; kill -USR1 "$ranks"' USR1
while wait "$ranks"; status=$?; kill -0 "$ranks" 2>/dev/null; do :; done
if [[ $status != 0 && ($status == 75 || -n $stopping) ]] && ((${SLURM_RESTART_COUNT:-0} < 20)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
