#!/usr/bin/env bash
# Installs Finde in a new virtual environment, and uses it there with no .NET on the path:
#   python/check-wheel.sh python/dist/finde-*-manylinux*.whl
#   python/check-wheel.sh "git+file://$PWD#subdirectory=python"
# It downloads nothing from PyPI, so $PYTHON must already have NumPy, pandas, SymPy and hatchling.
set -euo pipefail
species=$(realpath "$(dirname "$0")/../examples/species.csv")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"${PYTHON:-python3}" -m venv --system-site-packages "$work/venv"
"$work/venv/bin/pip" install --quiet --no-deps --no-index --no-build-isolation "$1"

cd "$work"
bare() { env -i HOME="$work" PATH="$work/venv/bin" DOTNET_ROOT="$work/none" "$@"; }
bare finde --version
bare finde-silo --version
bare finde doctor
bare python - "$species" <<'PYTHON'
import sys

import finde
import pandas
import sympy

frame = pandas.read_csv(sys.argv[1]).rename(columns={"series": "run"})
verdict = finde.discover(frame, time="t", series="run")
print(verdict)
assert verdict.formulas[0].sympy == sympy.sympify("rock + paper + scissors")

table = finde.run({"dataset": frame, "variant": ["base", "dfinde"], "k": [1, 2], "seeds": 3})
print(table)
totals = table.best.predict([0.9, 0.6, 0.5], steps=200).sum(axis=1)
assert abs(totals - 2).max() < 1e-3, totals
print(table.report("report.html", figures="figures"))
PYTHON
echo "The installed package works."
