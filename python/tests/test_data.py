"""Data in memory reaches Finde with its numbers and its names."""

import datetime

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import command_json, springs

import finde
from finde._data import Workspace

FRAME = springs(runs=3, rows=20)
T = FRAME.t[:20].to_numpy()
STATES = FRAME[["x", "v"]].to_numpy().reshape(3, 20, 2)
X, V = STATES[..., 0], STATES[..., 1]
K = np.array([1.5, 2.5, 3.5])


def written(data, **options):
    """The table that Finde gets, as pyarrow reads it, and the options that go with it."""
    with Workspace() as workspace:
        (name,), options = workspace.add(data, options)
        table = pd.read_parquet(workspace.folder / name)
    return table, {name: value for name, value in options.items() if value is not None}


def test_every_bit_and_every_name_is_written():
    bits = np.random.default_rng(0).integers(0, 2**63, (300, 20)).view(np.float64)
    names = ["E", "lambda", "v (m/s)", 'a,"b"', "θ̇ 角", "a.b", " ", *range(12), ("pos", "x")]
    table, _ = written(pd.DataFrame(bits, columns=pd.Index(names, tupleize_cols=False)))

    assert list(table) == [*map(str, names[:-1]), "pos_x"]
    assert table.to_numpy().tobytes() == bits.tobytes()


def test_pandas_types_become_numbers_dates_or_text():
    dates = pd.to_datetime(["2024-01-01 00:00:00.000000001", None, "2024-01-03 00:00:00.000000000"])
    frame = pd.DataFrame(
        {
            "whole": pd.array([1, None, 3], dtype="Int64"),
            "single": np.float32([0.1, 0.2, 0.3]),
            "words": pd.Categorical(["ä", None, "b"]),
            "zoned": dates.tz_localize("UTC"),
            "days": [datetime.date(1500, 1, 1), None, datetime.date(2500, 1, 1)],
            "span": pd.to_timedelta([0, 1500, None], unit="ms"),
            "z": [1 + 2j, 3, 4j],
        }
    )
    table, _ = written(frame)

    np.testing.assert_array_equal(table.whole, [1, np.nan, 3])
    np.testing.assert_array_equal(table.single, frame.single.to_numpy(float))
    np.testing.assert_array_equal(table.span, [0, 1.5, np.nan])
    np.testing.assert_array_equal(table.z_re + 1j * table.z_im, frame.z)
    assert list(table.words) == ["ä", "", "b"]
    assert table.zoned.equals(frame.zoned)
    assert list(table.days.dt.year.dropna()) == [1500, 2500]


@pytest.mark.parametrize(
    ("frame", "columns", "time"),
    [
        (FRAME.set_index("t").rename_axis("age"), ["age", "run", "x", "v"], "age"),
        (FRAME.set_index("t").rename_axis(None), ["time", "run", "x", "v"], "time"),
        (FRAME.set_index(["run", "t"]).rename_axis([None, None]), ["series", "time", "x", "v"], "time"),
        (FRAME.set_index("run"), ["run", "t", "x", "v"], None),
        (FRAME.set_index("t", drop=False), ["run", "t", "x", "v"], "t"),
        (FRAME.set_index("x"), ["x", "run", "t", "v"], None),
        (FRAME.sample(frac=1, random_state=0), ["run", "t", "x", "v"], None),
        (FRAME[["x", "v"]].set_index(pd.period_range("2020", periods=60, freq="D")), ["time", "x", "v"], "time"),
    ],
)
def test_an_index_is_the_time_if_it_holds_times(frame, columns, time):
    table, options = written(frame)

    assert (list(table), options.get("time")) == (columns, time)


def cube(*dimensions):
    array = xr.DataArray(STATES, {"t": T, "variable": ["x", "v"]}, ("run", "t", "variable"))
    return array.transpose(*dimensions)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (STATES, {"time": T, "columns": ["x", "v"]}),
        (list(STATES), {"time": [T, T, T], "columns": ["x", "v"]}),
        ([run.T for run in STATES], {"time": T, "columns": ["x", "v"]}),
        ([run.drop(columns="run").set_index("t") for _, run in FRAME.groupby("run")], {}),
        ([{"t": T, "x": x, "v": v} for x, v in zip(X, V, strict=True)], {}),
        ({"t": T, "x": X, "v": V}, {}),
        (cube("run", "t", "variable"), {}),
        (cube("variable", "t", "run"), {}),
        (cube("t", "variable", "run").rename(run="mouse", t="age"), {"series": "mouse", "time": "age"}),
        (xr.Dataset({"x": (("run", "t"), X), "v": (("t", "run"), V.T)}, {"t": T}), {}),
    ],
)
def test_each_way_to_hold_runs_gives_the_same_table(data, options):
    table, implied = written(data, **options)

    np.testing.assert_array_equal(table[[implied.get("time", "t"), "x", "v"]], FRAME[["t", "x", "v"]])
    np.testing.assert_array_equal(pd.factorize(table[implied["series"]])[0], FRAME.run)
    assert table.shape == FRAME.shape


@pytest.mark.parametrize(
    "data",
    [
        {"t": T, "x": X, "v": V, "k": K},
        [{"t": T, "x": x, "v": v, "k": k} for x, v, k in zip(X, V, K, strict=True)],
        xr.Dataset({"x": (("run", "t"), X), "v": (("run", "t"), V), "k": ("run", K)}, {"t": T}),
        xr.Dataset({"x": (("k", "t"), X), "v": (("k", "t"), V)}, {"t": T, "k": K}),
    ],
)
def test_a_value_for_each_run_becomes_a_column(data):
    table, _ = written(data)

    np.testing.assert_array_equal(table[["x", "k"]], np.stack([FRAME.x, np.repeat(K, 20)], axis=1))


def test_finde_reads_a_frame_as_it_reads_the_file_that_pandas_saves():
    frame = FRAME.rename(columns={"x": "a.b (m/s)", "v": 0}).drop(columns="t")
    frame["run"] = frame.run.map("mouse {}".format)
    frame.index = pd.Timestamp("2024-03-01") + pd.to_timedelta(FRAME.t, unit="s").rename("when")
    frame.iloc[7, 1] = np.nan
    frame.rename(columns=str).to_parquet("saved.parquet")

    with pytest.warns(finde.FindeWarning) as caught:
        reading = finde.read(frame, state=[0, "a.b (m/s)"])

    saved = command_json("inspect", "saved.parquet", "--state", "0,a.b (m/s)")
    assert (reading.time, reading.state, reading.step.median) == ("when", ["0", "a.b (m/s)"], 0.125)
    assert (reading.json["columns"], reading.series, reading.rows) == (saved["columns"], saved["series"], 59)
    assert reading.to_pandas().loc["0", "max"] == frame[0].drop(frame.index[7]).max()
    assert any("missing values" in str(warning.message) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.filterwarnings("ignore::finde.FindeWarning")
def test_bare_arrays_of_unequal_lengths_are_runs():
    reading = finde.read([STATES[0], STATES[1, :15]], dt=0.1)

    assert (reading.series, reading.rows, reading.state) == (2, 35, ["x1", "x2"])


@pytest.mark.filterwarnings("ignore::finde.FindeWarning")
def test_a_dimension_of_space_makes_a_field():
    s = np.arange(32) / 32
    waves = np.sin(2 * np.pi * (s[:, None, None] - K[:, None] * T / 50))
    reading = finde.read(xr.DataArray(waves, {"s": s, "time": T}, ("s", "run", "time"), name="h").transpose(..., "s"))

    assert (reading.series, reading.rows) == (3, 60)
    assert reading.grid == {"components": ["h"], "axes": [{"points": 32, "spacing": 1 / 32, "isPeriodic": True}]}


def test_an_error_has_findes_message_and_no_temporary_path():
    with pytest.raises(finde.InputError, match=r"^data: --time 'tt' is no single column's name"):
        finde.read(FRAME, time="tt")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (None, {}, "must be a path"),
        (FRAME.iloc[:0], {}, "no rows"),
        (FRAME[["x", "x"]], {}, "Two columns are named 'x'"),
        (FRAME, {"columns": ["a", "b"]}, "names of its own"),
        ({"t": T, "x": T[1:]}, {}, "differ in length"),
        (STATES[0], {"columns": ["x"]}, "does not fit"),
        ([FRAME, FRAME[["t", "x"]]], {}, "Run 2 has the columns"),
        (xr.DataArray(STATES), {}, "Name the time"),
    ],
)
def test_data_that_cannot_be_written_is_refused(data, options, message):
    with pytest.raises(finde.InputError, match=message):
        finde.read(data, **options)
