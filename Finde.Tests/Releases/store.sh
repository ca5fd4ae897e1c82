#!/usr/bin/env bash
# Stores what this version of Finde writes, for ReleaseTests to open in every later one.
# It needs finde and finde-silo on the PATH, pg_dump, and an empty PostgreSQL database on loopback:
#   Finde.Tests/Releases/store.sh postgresql://finde@127.0.0.1/empty
set -euo pipefail
database=$1
out="$(cd "$(dirname "$0")" && pwd)/$(finde --version | cut -d+ -f1)"
mkdir "$out"
work=$(mktemp -d)
# One row lacks a value, so that the stored data has a gap.
head -n 361 "$out/../../../examples/species.csv" | sed '30s/[^,]*$//' >"$work/species.csv"
cd "$work"

cat >small.yaml <<'YAML'
width: 4
batch: 8
iterations: 40
train-series: 4
train-steps: 30
test-series: 1
test-steps: 30
seeds: 1
YAML
cat small.yaml - >models.yaml <<'YAML'
grid:
  - { dataset: fhn, variant: [base, cfinde, npm], k: 1 }
  - { dataset: 2body, base: hnn, variant: dfinde, k: 3, known: energy }
  - { dataset: [2pend, 2body], base: chnn }
  - { dataset: kdv, variant: dfinde, k: 2, evaluate-on: train }
  - { dataset: fhn, recipe: paper, variant: cfinde, k: 3, learning-rate: 1e6 }
  - { dataset: 2pend, base: mechanical, variant: cfinde, k: 1, known: rods }
YAML
cat small.yaml - >search.yaml <<'YAML'
dataset: fhn
search: { trials: 4, prune: true, space: { learning-rate: { min: 1e-3, max: 1e-2, log: true } } }
YAML

# Finished and diverged trials, a discovery with its data and verdict, a search, and a sweep that stopped halfway.
fill() {
  finde run models.yaml --format json >"$out/$1-models.json"
  finde discover species.csv --set width=8 --set iterations=300 --set seeds=1 --format json >"$out/$1-discover.json"
  finde run search.yaml --format json >"$out/$1-search.json"
  finde run small.yaml --set name=stopped --set dataset=fhn --set iterations=200000 2>progress &
  until grep -q 'trials done' progress; do sleep 0.1; done
  sleep 1
  kill $!
  wait $! || true
}

export FINDE_HOME=home
fill home
for model in 2body 2pend kdv mechanical; do
  trial=$(python3 -c "import json,sys; print(next(c for c in json.load(open(sys.argv[1]))['cells'] if sys.argv[2] in (c['dataset'], c['base']))['trials'][0]['id'])" "$out/home-models.json" $model)
  finde export "$trial" -o "$out/$model"
  finde predict "$trial" --steps 2 -o "$out/$model/predicted.csv"
done
cp home/finde.db "$out"

finde keys keys
finde-silo --database "$database" --keys keys --name node1 &
silo=$!
trap 'kill $silo 2>/dev/null || true' EXIT
export FINDE_CLUSTER=127.0.0.1:30000 FINDE_KEYS=keys
until finde nodes; do
  kill -0 $silo
  sleep 1
done
fill cluster
kill $silo
wait $silo
pg_dump --inserts --no-owner --no-privileges "$database" | grep -v '^\\' >"$out/cluster.sql"
