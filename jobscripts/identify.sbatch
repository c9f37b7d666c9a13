#!/bin/bash
# Identifies a study's parameters on one node.
#
#   sbatch jobscripts/identify.sbatch STUDY [FLAGS]
#
# A few hundred plane simulations keep one node busy for minutes; more nodes would mostly wait.
#SBATCH --job-name=mesofit-identify
#SBATCH --nodes=1
#SBATCH --exclusive
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load the modules that mesofit was built with here. On many clusters srun takes the place of mpirun.
mpirun "${MESOFIT:-mesofit}" identify "$@" &
ranks=$!

# Before the time limit SLURM sends USR1. mesofit then stops in order, with status 75, and the job queues again.
trap 'kill -USR1 "$ranks"' USR1
while wait "$ranks"; status=$?; kill -0 "$ranks" 2>/dev/null; do :; done
if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < 20)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
