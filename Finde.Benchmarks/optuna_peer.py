"""Optuna's TPE as a peer for the benchmark `samplers`, which starts this script and evaluates the points.

Each line that it reads is JSON: a study to begin, or the value of the point that it printed last.
"""

import json
import sys
import warnings

import optuna

optuna.logging.set_verbosity(optuna.logging.ERROR)
warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)

for line in sys.stdin:
    request = json.loads(line)
    sampler = optuna.samplers.TPESampler(seed=request["seed"], multivariate=request["multivariate"])
    study = optuna.create_study(sampler=sampler)
    for _ in range(request["trials"]):
        trial = study.ask()
        point = [trial.suggest_float(axis["name"], axis["min"], axis["max"]) for axis in request["space"]]
        print(json.dumps(point), flush=True)
        study.tell(trial, json.loads(sys.stdin.readline()))
