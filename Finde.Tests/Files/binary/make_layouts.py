"""Writes the files in layouts/. Like those of make.py, each holds the same two runs of (q, p), or the first."""

import os

import h5py
import netCDF4
import numpy as np
import pandas as pd
import xarray as xr
from scipy.io import savemat

os.makedirs("layouts", exist_ok=True)
os.chdir("layouts")
t = 0.25 * np.arange(20)
runs = np.stack([np.stack([run + t * t, run - 3 * t], axis=1) for run in (0, 100)])
q, p = runs[0].T

with h5py.File("linked.h5", "w") as file:
    file["t"], file["loop"], file["root"] = t, h5py.SoftLink("/loop"), file
    file["q"] = h5py.ExternalLink("source.h5", "/q")
    file.create_dataset("p", data=p, external=[("raw.bin", 8, 64), ("raw.bin", 80, h5py.h5f.UNLIMITED)])
with h5py.File("source.h5", "w") as file:
    file["q"] = q
with h5py.File("refused.h5", "w", libver="latest") as file:
    file["t"], file["q"], file["p"] = t, q, p
    file["link"] = h5py.ExternalLink("../arrays.h5", "/state/q")
    file.create_dataset("storage", (20,), "f8", external=[("../arrays.h5", 0, 160)])
    file["extended"] = q.astype(np.longdouble)
    file["counts"] = q.astype("i2")
    file["counts"].attrs["gain"] = 0.5
    file.create_dataset("flags", data=q > 4)
with h5py.File("unwritten.h5", "w", libver="latest") as file:
    file["t"] = t
    file.create_dataset("q", (20,), "f8", chunks=(8,), maxshape=(None,), fillvalue=7)[:8] = q[:8]

state = {name: (("time", "run"), runs[:, :, index].T) for index, name in enumerate("qp")}
dates = np.datetime64("2024-01-01", "ns") + (1000 * t).astype("m8[ms]")
xr.Dataset(state, {"time": dates, "run": [1, 2]}).to_netcdf("runs.nc")
with netCDF4.Dataset("classic.nc", "w", format="NETCDF3_CLASSIC") as file:
    file.createDimension("time", None)
    file.createVariable("time", "f4", ("time",))[:] = t
    for name, values in (("q", q), ("p", p)):
        packed = file.createVariable(name, "i2", ("time",))
        packed.scale_factor = 1 / 16
        packed[:] = values

cells = np.empty((2, 2), dtype=object)
cells[0, 0], cells[0, 1], cells[1, 0], cells[1, 1] = t, t + 1, runs[0], runs[1]
savemat("cells.mat", {"T": cells[0], "y": cells[1]}, do_compression=True)
sets = {"t_fit": cells[0], "y_fit": cells[1], "t_check": cells[0], "y_check": cells[1] + 200}
savemat("sets.mat", sets, do_compression=True)
savemat("numbered.mat", {"t1": t, "y1": runs[0], "t2": t + 1, "y2": runs[1]})
savemat("workspace.mat", {"tspan": t[[0, -1]], "T": t, "y": runs[0]})

np.save("records.npy", np.rec.fromarrays([dates, q.astype(">f4"), p], names="when,q,p"))
pd.DataFrame({"q": q, "p": p}, pd.to_timedelta(t, "s")).to_parquet("durations.parquet")
