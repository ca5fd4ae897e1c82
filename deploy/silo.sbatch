#!/usr/bin/env bash
# One silo for the length of a job. Submit as many as you like:
#   export FINDE_SETTINGS=~/finde/silo.yaml
#   sbatch --array=1-4 deploy/silo.sbatch
#   FINDE_LIBTORCH=~/libtorch sbatch --gres=gpu:1 deploy/silo.sbatch     # from deploy/install-libtorch.sh
#   FINDE_IMAGE=~/finde.sif sbatch --gres=gpu:1 deploy/silo.sbatch       # in Apptainer, as RHEL 8 needs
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

# Not every site confines a job to its cores and GPUs, so the silo is told. A trial on a GPU keeps a core busy too.
gpus=${SLURM_GPUS_ON_NODE:-0}
cores=$((${SLURM_CPUS_PER_TASK:-1} - gpus * ${FINDE_SLOTS_PER_GPU:-1}))
devices=(--cpu-slots "${FINDE_CPU_SLOTS:-$((cores > 0 ? cores : 0))}")
((gpus > 0)) || devices+=(--gpus none)

program=("${FINDE_PROGRAM:-finde-silo}")
if [[ -n ${FINDE_IMAGE:-} ]]; then
  # The image's own variable would outrank the settings file's keys.
  program=(apptainer exec --nv "$FINDE_IMAGE" env "FINDE_KEYS=${FINDE_KEYS:-}" /opt/finde/finde-silo)
fi

exec "${program[@]}" --name "slurm-$SLURM_JOB_ID" --address "${FINDE_ADDRESS:-$(hostname)}" "${devices[@]}" \
  --port "$port" --gateway-port $((port + 1)) --http-port $((port + 2))
