"""Writes this folder's files with h5py, pandas and SciPy. Each holds the same two runs of (q, p), or the first."""
import h5py
import numpy as np
import pandas as pd
from scipy.io import savemat

t = 0.25 * np.arange(20)
runs = [np.stack([run + t * t, run - 3 * t], axis=1) for run in (0, 100)]
frame = pd.DataFrame({"t": t, "q": runs[0][:, 0], "note": "ok", "p": runs[0][:, 1].astype("f4")})

with h5py.File("arrays.h5", "w") as file:
    file["t"] = t
    file.create_dataset("state/q", data=runs[0][:, 0], compression="gzip", shuffle=True)
    file["state/p"] = runs[0][:, 1].astype(">f4")
    file["mass"] = 2.0
    file["title"] = "a fall"
with h5py.File("groups.h5", "w") as file:
    for name, run in zip(["run2", "run10"], runs):
        file[f"{name}/time"], file[f"{name}/q"], file[f"{name}/p"] = t, run[:, 0], run[:, 1]
with h5py.File("records.h5", "w") as file:
    file["log"] = np.rec.fromarrays([t, runs[0][:, 0], runs[0][:, 1]], names="t,q,p")
with h5py.File("many.h5", "w") as file:
    file["path"], file["spectrum"] = np.column_stack([t, runs[0]]), np.ones((7, 40))

frame.drop(columns="note").set_index("t").to_hdf("fixed.h5", key="frame", mode="w")
frame.to_hdf("table.h5", key="frame", mode="w", format="table", index=False, complevel=1)
frame.drop(columns=["t", "note"]).set_index(pd.Timestamp("2024-01-01") + pd.to_timedelta(t, "s")).to_hdf("dates.h5", key="frame", mode="w")

savemat("plain.mat", {"t": t, "q": runs[0][:, 0], "p": runs[0][:, 1], "name": "a fall", "g": 2})
savemat("structure.mat", {"out": {"t": t, "q": runs[0][:, 0], "p": runs[0][:, 1]}}, do_compression=True)
savemat("pages.mat", {"t": t, "y": np.stack(runs, axis=2)}, do_compression=True)
cells = np.empty(2, dtype=object)
cells[:] = runs
savemat("cells.mat", {"t": t, "y": cells})

# Version 7.3 is HDF5 after a header, with the axes in reverse.
with h5py.File("v73.mat", "w", userblock_size=512) as file:
    for name, array, kind in [("t", t[None, :], "double"), ("y", runs[0].T, "double"), ("name", np.full((20, 1), 97, "u2"), "char")]:
        file[name] = array
        file[name].attrs["MATLAB_class"] = np.bytes_(kind)
with open("v73.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
