#!/usr/bin/env bash
# One silo for the length of a job. Submit as many as you like:
#   FINDE_SETTINGS=~/finde/silo.yaml sbatch --array=1-4 [--gres=gpu:1] deploy/silo.sbatch
# The settings file names the database and the keys. A minute before the time limit the silo hands its trials back.
#SBATCH --job-name=finde-silo
#SBATCH --cpus-per-task=8
#SBATCH --mem=16G
#SBATCH --time=08:00:00
#SBATCH --signal=B:TERM@60
#SBATCH --requeue
set -euo pipefail
: "${FINDE_SETTINGS:?name the settings file}"

# Jobs may share a node, so each takes three ports of its own, below the ephemeral range.
port=$((20000 + SLURM_JOB_ID % 3000 * 3))

# The silo sees only the cores and GPUs that Slurm gave the job, and declares those.
exec "${FINDE_PROGRAM:-finde-silo}" --name "slurm-$SLURM_JOB_ID" --address "${FINDE_ADDRESS:-$(hostname)}" \
  --port "$port" --gateway-port $((port + 1)) --http-port $((port + 2))
