#!/usr/bin/env bash
# Checks the route to a GPU with a real CUDA libtorch, on a machine with or without one:
#   deploy/check-libtorch.sh [FOLDER]
# FOLDER keeps the libtorch between runs. It needs the .NET SDK, micromamba, jq and PostgreSQL's programs.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
libtorch=${1:-$work/libtorch}
silos=()
postgres=$(dirname "$(command -v initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' | tail -n 1)")
# PostgreSQL refuses to run as root.
as_owner=()
((EUID != 0)) || as_owner=(runuser -u postgres --)

clean_up() {
  ((${#silos[@]} == 0)) || kill "${silos[@]}" || true
  wait
  [[ ! -f $work/db/postmaster.pid ]] || (cd / && "${as_owner[@]}" "$postgres/pg_ctl" stop -s -D "$work/db" -m fast)
  rm -rf "$work"
}
trap clean_up EXIT

[[ -d $libtorch/lib ]] || deploy/install-libtorch.sh "$libtorch"

echo "== Building: the default, and the tools without libtorch"
dotnet publish Finde.Client -c Release -v quiet --artifacts-path "$work/build" -o "$work/default"
dotnet pack Finde.sln -c Release -v quiet --artifacts-path "$work/build-none" -p:Torch=none -o "$work/dist"
for tool in Finde.Client Finde.Silo; do
  dotnet tool install "$tool" --tool-path "$work/tools" --source "$work/dist" >/dev/null
done

for finde in "$work/default/finde" "$work/tools/finde"; do
  echo "== doctor, from ${finde#"$work"/}"
  # Without a GPU that one check fails, and so does the command.
  "$finde" doctor --libtorch "$libtorch" --home "$work/home" --format json >"$work/doctor.json" || (($? == 1))
  jq -r '.checks[] | "\(.name): \(.detail)"' "$work/doctor.json"
  jq -e '.checks | all(.ok or .name == "gpus") and any(.detail | test("CUDA build"))' "$work/doctor.json" >/dev/null
done

echo "== A sweep on two silos, one of each build"
chmod 711 "$work"
mkdir "$work/db"
((EUID != 0)) || chown postgres "$work/db"
(
  cd /
  "${as_owner[@]}" "$postgres/initdb" -D "$work/db" -U finde --auth=trust >/dev/null
  "${as_owner[@]}" "$postgres/pg_ctl" start -s -w -D "$work/db" -l "$work/db/log" -o "-h 127.0.0.1 -p 21432 -k ''"
)
"$work/tools/finde" keys "$work/keys" >/dev/null
export FINDE_KEYS=$work/keys FINDE_DATABASE='host=127.0.0.1 port=21432 user=finde dbname=postgres'
port=21440
for build in default tools; do
  "$work/$build/finde-silo" --libtorch "$libtorch" --name "$build" --cpu-slots 1 \
    --port $port --gateway-port $((port + 1)) --http-port $((port + 2)) >"$work/$build.log" 2>&1 &
  silos+=($!)
  until grep -q 'Joined the cluster' "$work/$build.log"; do
    kill -0 $! || { cat "$work/$build.log" && exit 1; }
    sleep 0.5
  done
  port=$((port + 3))
done

cat >"$work/sweep.yaml" <<SWEEP
recipe: paper
engine: torch
precision: f64
dataset: [fhn, 2body]
variant: [base, cfinde, dfinde]
k: 2
width: 32
batch: 32
iterations: 100
train-series: 10
test-series: 2
test-steps: 100
seeds: 2
SWEEP
"$work/tools/finde" run "$work/sweep.yaml" --cluster 127.0.0.1:21441 --format json >"$work/installed.json" 2>/dev/null
"$work/default/finde" run "$work/sweep.yaml" --home "$work/home" --format json >"$work/bundled.json" 2>/dev/null

jq -e '[.cells[].trials[].node] | unique == ["default", "tools"]' "$work/installed.json" >/dev/null
worst=$(jq -s 'map([.cells[].trials[].oneStep]) | transpose | map(.[0] / .[1] - 1 | fabs) | max' \
  "$work/installed.json" "$work/bundled.json")
echo "The 1-step errors differ from the bundled libtorch's by at most $worst of their size."
jq -en "$worst < 1e-6" >/dev/null
echo "All checks passed."
