"""Verdicts, tables and models are those of the command line."""

import io
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy.integrate import solve_ivp
from support import TINY, command_json, command_line, springs

import finde

STIFFNESS = np.linspace(1, 2, 8)


@pytest.fixture(scope="module")
def driven():
    """The force moves nothing, which these tests do not need."""
    frame = springs(stiffness=STIFFNESS)
    frame.insert(2, "k (N/m)", np.repeat(STIFFNESS, 60))
    return frame.assign(F=np.sin(frame.t + frame.run))


@pytest.fixture(scope="module")
def table(home, driven):
    sweep = {**TINY, "dataset": driven, "inputs": ["F"], "variant": ["base", "dfinde"], "k": range(1, 2)}
    return finde.run(sweep, recipe="fast", iterations=60, home=home, progress=False)


@pytest.fixture(scope="module")
def model(table):
    with table.best as best:
        yield best


def test_a_verdict_is_the_command_lines_in_the_frames_own_names(home):
    frame = springs(names=("E", "lambda (m/s)"))
    frame.to_csv("data", index=False)
    cluster = (home / "gateway").read_text().strip()

    verdict = finde.discover(frame, time="t", terms=[], train=False, cluster=cluster, keys=home / "keys")

    expected = command_json("discover", "data", "--time=t", "--terms=none", "--no-train", "--home", home)
    (energy,) = verdict.formulas
    assert verdict.json == expected
    assert energy.sympy == sympy.Symbol("E") ** 2 + sympy.Symbol("lambda (m/s)") ** 2
    np.testing.assert_allclose(energy(frame), frame.E**2 + frame["lambda (m/s)"] ** 2)
    assert verdict.to_pandas().expression.tolist() == [energy.expression]
    assert energy.expression in repr(pickle.loads(pickle.dumps(verdict)))
    assert "<math" in verdict._repr_html_()


def test_a_strict_check_that_fails_raises_with_its_verdict(home):
    x, v = sympy.symbols("x v")

    with pytest.raises(finde.FindeError, match=r"^x") as caught:
        finde.discover(springs(), check=[x**2 + v**2, "x*v"], strict=True, home=home)

    verdict = caught.value.result
    assert [check.passed for check in verdict.checks] == [True, False]
    with pytest.raises(finde.InputError, match="has no model, since --check trains none"):
        _ = verdict.best


def test_a_table_is_the_command_lines(home, table, driven, tmp_path):
    driven.to_csv("data", index=False)
    settings = "".join(f"{name}: {value}\n" for name, value in {**TINY, "recipe": "fast", "iterations": 60}.items())
    (tmp_path / "sweep.yaml").write_text(settings + "dataset: data\ninputs: F\nvariant: [base, dfinde]\nk: 1")

    expected = command_json("run", "sweep.yaml", "--home", home)

    scores = [cell["oneStep"]["median"] for cell in expected["cells"]]
    assert table.sweep == expected["sweep"]
    assert [cell.one_step.median for cell in table.cells] == table.to_pandas().one_step_median.tolist() == scores
    assert "dFINDE" in str(table)
    assert "<table" in table.report("a report.html").read_text(encoding="utf-8")


def test_a_search_on_a_relative_path_has_a_winner_and_candidates(home, tmp_path):
    (tmp_path / "runs").mkdir()
    springs().to_csv("runs/springs.csv", index=False)
    search = {"trials": 2, "prune": False, "space": {"learning_rate": np.array([1e-3, 1e-2])}}
    sweep = {**TINY, "recipe": "fast", "grid": [{"dataset": "runs/springs.csv"}], "search": search}

    table = finde.run(sweep, iterations=200, home=home, progress=False)

    (cell,) = table.cells
    assert cell.dataset == "runs/springs.csv"
    assert cell.search.best["learning-rate"] in table.candidates()["learning-rate"].tolist()


def test_predictions_are_the_command_lines(home, table, model):
    force = np.cos(model.dt * np.arange(21))
    pd.DataFrame({"t": model.dt * np.arange(21), "F": force}).to_csv("force.csv", index=False)
    flags = ["--from=1,0", "--parameters=k=1.5", "--inputs=force.csv", "--home", home]

    path = model.predict([1, 0], 20, parameters={"k": 1.5}, inputs={"F": np.cos})

    printed = pd.read_csv(io.StringIO(command_line("predict", table.sweep, *flags)), float_precision="round_trip")
    np.testing.assert_array_equal(path, printed[["x", "v"]])
    np.testing.assert_array_equal(model.predict([[0, 1], [1, 0]], 20, parameters=[1, 1.5], inputs=force)[1], path)


def test_solve_ivp_follows_the_field_and_keeps_the_invariant(model):
    conditions = {"parameters": {"k (N/m)": 1.5}, "inputs": {"F": 0.3}}

    solution = solve_ivp(lambda _, u: model.field(u, **conditions), (0, 0.25), [1, 0], rtol=1e-10, atol=1e-12)

    # dFINDE's correction of a step is of the first order.
    ends = [model.predict([1, 0], steps, dt=0.25 / steps, **conditions)[-1] for steps in (100, 1000)]
    coarse, fine = np.linalg.norm(ends - solution.y[:, -1], axis=1)
    assert fine < coarse / 8
    assert np.ptp(model.invariants(solution.y.T, **conditions)) < 1e-8


def test_states_may_be_named_missing_or_many(model, driven):
    rates = model.field(driven)
    states = driven[["x", "v"]].to_numpy()

    np.testing.assert_array_equal(model.field(states, parameters=driven["k (N/m)"], inputs=driven), rates)
    np.testing.assert_array_equal(model.field(driven.iloc[70]), rates[70])
    np.testing.assert_array_equal(model.invariants(driven.drop(columns="F")), model.invariants(driven))
    assert np.isnan(model.field([np.nan, 0], parameters=1, inputs=0)).all()
    assert model.invariants(np.zeros((4, 0, 2)), parameters=1).shape == (4, 0, 1)
    with ThreadPoolExecutor(4) as threads:
        np.testing.assert_array_equal(list(threads.map(model.field, driven[model.columns].to_numpy())), rates)


@pytest.mark.parametrize(
    ("start", "options", "message"),
    [
        ([1, 0, 0], {}, "A state is the last axis, of x, v"),
        ([1, 0], {"inputs": 0}, r"needs a value for 'k \(N/m\)'"),
        ([1, 0], {"parameters": {"m": 1}}, "no parameter 'm'"),
        ([1, 0], {"parameters": 1, "inputs": [0, 1]}, "needs 6 values"),
        ([np.inf, 0], {"parameters": 1, "inputs": 0}, "finite numbers"),
    ],
)
def test_a_mistaken_prediction_is_refused(model, start, options, message):
    with pytest.raises(finde.InputError, match=message):
        model.predict(start, 5, **options)


def test_a_start_far_from_the_data_brings_a_warning(model):
    with pytest.warns(finde.FindeWarning, match="far outside the data"):
        model.predict([10, 0], 1, parameters=1, inputs=0)


def test_an_exported_and_pickled_model_gives_the_same_field(model, driven):
    with finde.load(model.export("exported")) as loaded, pickle.loads(pickle.dumps(loaded)) as copy:
        np.testing.assert_array_equal(copy.field(driven), model.field(driven))


def test_a_mistaken_option_gets_findes_suggestion():
    with pytest.raises(finde.InputError, match="Did you mean '--explain'"):
        finde.discover(springs(), explian=True)


@pytest.mark.filterwarnings("ignore:The state looks incomplete")
def test_a_balance_has_both_sides_in_sympy(home):
    frame = springs()
    frame["F"] = np.cos(frame.t * (1 + frame.run / 8))
    frame["v"] = np.sin(frame.t * (1 + frame.run / 8)) / (1 + frame.run / 8) - frame.x + frame.run

    verdict = finde.discover(frame, inputs="F", terms=[], train=False, home=home)

    x, v, force = sympy.symbols("x v F")
    assert verdict.inputs == ["F"]
    assert [(balance.sympy, balance.rate_sympy) for balance in verdict.balances] == [(x + v, force)]
