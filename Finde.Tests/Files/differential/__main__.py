"""Differential tests of Finde's binary readers, for the test suite and the benchmarks alike.

    python differential write FOLDER COUNT SEED   writes COUNT random files of each format
    python differential judge FOLDER              compares Finde's readings with the libraries' own

In between, the caller reads each NAME.data in FOLDER, with a step of 1 if NAME ends in "untimed". It saves the stored
dataset as NAME.data.read, or else the message as NAME.data.refused.
"""

import pickle
import sys
import warnings
from collections import Counter
from pathlib import Path

from cases import Case, Draw
from judge import fault
from write_hdf5 import write_hdf5
from write_matlab import write_matlab
from write_netcdf import write_netcdf
from write_numpy import write_numpy
from write_parquet import write_parquet

WRITERS = {
    "hdf5": write_hdf5,
    "netcdf": write_netcdf,
    "matlab": write_matlab,
    "numpy": write_numpy,
    "parquet": write_parquet,
}


def write(folder: Path, count: int, first_seed: int) -> None:
    warnings.simplefilter("ignore")
    folder.mkdir(exist_ok=True)
    cases: dict[str, Case] = {}
    for index, (form, writer) in enumerate(WRITERS.items()):
        for seed in range(first_seed, first_seed + count):
            path = folder / f"{form}-{seed}.data"
            case = writer(Draw(index, seed), path)
            if case.times is None:
                path = path.rename(path.with_stem(f"{path.stem}-untimed"))
            cases[path.name] = case
    (folder / "cases.pickle").write_bytes(pickle.dumps(cases))


def judge(folder: Path) -> int:
    """Prints each wrong reading and a tally. A refusal is right only if it names what the writer expected it to."""
    cases: dict[str, Case] = pickle.loads((folder / "cases.pickle").read_bytes())
    tallies = {form: Counter[str]() for form in WRITERS}
    for name, case in cases.items():
        refusal = folder / f"{name}.refused"
        if refusal.exists():
            message = refusal.read_text(encoding="utf-8")
            is_named = case.refusal is not None and case.refusal in message and "damaged" not in message
            outcome, problem = "refused", None if is_named else message
        else:
            outcome, problem = "right", fault(case, (folder / f"{name}.read").read_bytes())
        tallies[name.split("-")[0]][outcome if problem is None else "wrong"] += 1
        if problem is not None:
            print(f"{name}: {problem}")
    for form, tally in tallies.items():
        print(f"{form}: {tally['right']} right, {tally['refused']} refused by name, {tally['wrong']} wrong")
    return int(any(tally["wrong"] for tally in tallies.values()))


if sys.argv[1] == "write":
    write(Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
else:
    sys.exit(judge(Path(sys.argv[2])))
