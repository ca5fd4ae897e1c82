"""NetCDF files of every version, written by netCDF4 and xarray."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr
from cases import RARELY, Array, Case, Draw, clock, seconds, table

FORMATS: list[Any] = ["NETCDF4"] * 5 + [
    "NETCDF4_CLASSIC",
    "NETCDF3_CLASSIC",
    "NETCDF3_64BIT_OFFSET",
    "NETCDF3_64BIT_DATA",
]

# netCDF4 unpacks in the precision of the attributes, which may be single.
SINGLE = 3e-7


def write_netcdf(draw: Draw, path: Path) -> Case:
    return draw.pick(write_variables, write_variables, write_labelled)(draw, path)


def write_variables(draw: Draw, path: Path) -> Case:
    """A variable for each column, packed and masked in the ways that the CF conventions allow."""
    rows, names = draw.between(30, 90), draw.names()
    unit, scale = draw.pick((None, 1), ("s", 1), ("days since 2000-01-01", 86400), ("hours since 1990-1-1 0:0", 3600))
    times = draw.times(rows, even=draw.chance())
    is_ragged = draw.chance(RARELY)
    with netCDF4.Dataset(path, "w", format=draw.pick(*FORMATS)) as file:
        file.history = "a long story " * draw.pick(1, 500)
        file.createDimension("time", draw.pick(rows, None))
        time = file.createVariable("time", "f8", ("time",))
        time[:] = times
        time.setncatts({"units": unit} if unit else {})
        if draw.chance(0.3):
            file.createDimension("ends", 2)
            file.createVariable("time_bnds", "f8", ("time", "ends"))[:] = np.add.outer(times, [0, 0.01])
            time.bounds = "time_bnds"
        for name in names:
            write_variable(draw, file, name, rows)
        file[names[0]].setncatts({"sample_dimension": "time"} if is_ragged else {})
    with netCDF4.Dataset(path) as file:
        columns = table(*(file[name][:] for name in names))
    return Case([columns], [times * scale], names, SINGLE, "sample_dimension" if is_ragged else None)


def write_variable(draw: Draw, file: netCDF4.Dataset, name: str, rows: int) -> None:
    is_extended = file.data_model in ("NETCDF4", "NETCDF3_64BIT_DATA")
    dtype = np.dtype(draw.pick("f8", "f4", "i1", "i2", "i4", *(["u2", "u4", "i8"] if is_extended else [])))
    values = draw.waves(rows, dtype=dtype)
    limits = np.finfo("f4") if dtype.kind == "f" else np.iinfo(dtype)
    mark = dtype.type(limits.max)
    marking = draw.pick("none", "default", "_FillValue", "missing_value", "valid_range", "valid_max")
    attributes: dict[str, Any] = {f"note_{index}": index for index in range(draw.pick(0, 12))}
    if marking == "default" and dtype.itemsize > 1:
        mark = dtype.type(netCDF4.default_fillvals[dtype.str[1:]])
    elif marking in ("default", "missing_value"):
        attributes["missing_value"] = mark
    elif marking == "valid_range":
        attributes[marking] = np.array([values.min(), values.max()], dtype)
    elif marking == "valid_max":
        attributes[marking] = values.max()
    elif marking == "none" and dtype.kind == "i" and dtype.itemsize < 8 and draw.chance():
        attributes["_Unsigned"] = "true"
    if marking != "none":
        values[draw.gaps(rows)] = mark
    if dtype.kind != "f" and draw.chance(0.7):
        precision = draw.pick(np.float32, np.float64)
        attributes |= {"scale_factor": precision(draw.rng.uniform(1e-3, 1e-2))} if draw.chance(0.9) else {}
        attributes |= {"add_offset": precision(draw.rng.uniform(-3, 3))} if draw.chance(0.7) else {}

    options: dict[str, Any] = {"fill_value": mark if marking == "_FillValue" else None}
    if file.data_model.startswith("NETCDF4") and draw.chance(0.7):
        options |= {"zlib": draw.chance(), "shuffle": draw.chance(), "fletcher32": draw.chance(0.2)}
        options |= {"chunksizes": (draw.between(1, rows),), "endian": draw.pick("native", "big")}
    variable = file.createVariable(name, dtype, ("time",), **options)
    variable.set_auto_maskandscale(False)
    variable.setncatts(attributes)
    variable[:] = values


def write_labelled(draw: Draw, path: Path) -> Case:
    """Xarray's named axes, in any order and often of equal lengths: runs, and perhaps a field's points."""
    rows, points = draw.pick(16, 24), draw.pick(0, 16, 24)
    runs = draw.pick(1, 2, 3, 16)
    run, time = draw.pick("run", "member", "trajectory"), draw.pick("time", "t", "tau")
    times = clock(draw, rows) if draw.chance() else draw.times(rows)
    coordinates: dict[str, Any] = {time: times} | ({run: np.arange(runs)} if draw.chance() else {})
    coordinates |= {"x": 0.5 * np.arange(points)} if points else {}

    def variable() -> xr.DataArray:
        lines: list[Array] = [draw.field(rows, points) if points else draw.waves(rows) for _ in range(runs)]
        array = xr.DataArray(np.stack(lines), dims=(run, time, "x")[: 3 if points else 2])
        return array.transpose(*draw.rng.permutation(np.array(array.dims)).tolist())

    names = ["u", "v"][: draw.between(1, 2)]
    packing = {"dtype": "i2", "scale_factor": 1e-3, "add_offset": 1.0, "_FillValue": -32768}
    encoding: dict[str, Any] = {name: draw.pick({}, {"zlib": True}, packing) for name in names}
    xr.Dataset({name: variable() for name in names}, coordinates).to_netcdf(path, engine="netcdf4", encoding=encoding)
    with xr.open_dataset(path, engine="netcdf4") as file:
        arrays = [file[name].transpose(run, time, ...).to_numpy() for name in names]
    tables = [table(*(array[index] for array in arrays)) for index in range(runs)]
    return Case(tables, [seconds(times)] * runs, None if points else names, tolerance=1e-15)
