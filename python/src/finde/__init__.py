"""Finds what a system conserves, and trains neural ODEs that preserve it.

>>> import finde
>>> verdict = finde.discover(frame, time="t", series="run")
>>> verdict.formulas[0].sympy
rock + paper + scissors
"""

from ._calls import discover, load, read, run, watch
from ._errors import FindeError, FindeWarning, InputError
from ._formulas import Balance, Check, Formula, NearlyConserved, Rejection
from ._model import Model
from ._progress import Progress
from ._reading import Column, Reading, Step
from ._table import Cell, Score, Scores, Search, Table, Trial
from ._verdict import Evidence, Verdict

__version__ = "1.2.0"

__all__ = [
    "Balance",
    "Cell",
    "Check",
    "Column",
    "Evidence",
    "FindeError",
    "FindeWarning",
    "Formula",
    "InputError",
    "Model",
    "NearlyConserved",
    "Progress",
    "Reading",
    "Rejection",
    "Score",
    "Scores",
    "Search",
    "Step",
    "Table",
    "Trial",
    "Verdict",
    "discover",
    "load",
    "read",
    "run",
    "watch",
]
