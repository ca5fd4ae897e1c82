"""`python -m finde` is the command line."""

from ._program import run_client

run_client()
