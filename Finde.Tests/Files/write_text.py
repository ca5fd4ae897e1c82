"""Writes seeded tables through pandas and NumPy, with random options: write_text.py FOLDER COUNT.

Beside N.txt stands N.json, with the state's names, the step and each series' values.
"""

import csv
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd


def write(path, random):
    def pick(*options):
        return options[random.integers(len(options))]

    names = list(pick(("q", "p", "w"), ("θ₁", "ω₁", "θ₂"), ("x_1", "y_1", "E")))[: pick(1, 2, 3)]
    step = pick(0.001, 0.25, 10.0)
    rows = pick(8, 30, 200)
    scale = pick(1e-6, 1.0, 5e4)
    phases = random.uniform(0, 6, (pick(1, 3), 1, len(names)))
    series = scale * np.sin(0.1 * np.arange(rows)[:, None] + phases)
    frame = pd.DataFrame(series.reshape(-1, len(names)), columns=names)
    frame.insert(pick(0, len(names)), pick("t", "time", "Time"), np.tile(step * np.arange(rows), len(series)))
    if pick(True, False):
        frame.insert(0, "run", np.repeat(np.arange(len(series)), rows))

    separator = pick(",", ";", "\t", " ", "|")
    ending = pick("\n", "\r\n")
    writer = pick("to_csv", "to_csv", "savetxt", "to_string")
    if writer == "to_csv":
        frame.to_csv(
            path,
            sep=separator,
            decimal=pick(".", ","),
            index=separator != " " and pick(True, False),
            quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC),
            float_format=pick(None, "%.12e"),
            lineterminator=ending,
            encoding=pick("utf-8", "utf-8-sig", "utf-16"),
        )
    elif writer == "savetxt":
        header = pick(separator, " ").join(frame.columns)
        form = pick("%.18e", "%20.12E", "%.13g")
        np.savetxt(path, frame, form, separator, ending, header, comments=pick("# ", "%", ""), encoding="utf-8")
    else:
        path.write_text(frame.to_string(index=pick(True, False), float_format="%.12e"), encoding="utf-8")

    expected = {"names": names, "step": step, "series": series.reshape(len(series), -1).tolist()}
    path.with_suffix(".json").write_text(json.dumps(expected))


for seed in range(int(sys.argv[2])):
    write(Path(sys.argv[1], f"{seed}.txt"), np.random.default_rng(seed))
