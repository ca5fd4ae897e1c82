# The Python that .ci/run installs for the tests.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  # The package, its optional dependencies, its build and its notebooks.
  - numpy
  - pandas
  - sympy
  - tqdm
  - xarray
  - hatchling
  - ipykernel
  - nbclient
  - pytest
  # The readers' tests compare with these.
  - h5py
  - hdf5plugin
  - netcdf4
  - pyarrow
  - scipy
  # A new release may bring new rules, so these are pinned.
  - mypy=1.20
  - ruff=0.16
