#!/usr/bin/env bash
# Installs conda-forge's CUDA libtorch in a new folder, for 'finde --libtorch FOLDER'. It takes 8.4 GB.
set -euo pipefail
folder=${1:?name the folder to install libtorch in}

# The variable lets it install where there is no driver, as on a login node or in an image's build.
CONDA_OVERRIDE_CUDA=12.9 micromamba create --yes --prefix "$folder" --override-channels --channel conda-forge \
  'libtorch=2.10.0=cuda129_mkl*'
