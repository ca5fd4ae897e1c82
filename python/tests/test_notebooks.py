from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


@pytest.mark.parametrize(
    ("name", "shown"),
    [("pendulum", ["Exactly 1 conserved quantity", "<math", r"\cos", "<svg"]), ("sweep", ["dFINDE", "<table", "<svg"])],
)
def test_a_notebook_runs_and_shows_its_results(name, shown, home, monkeypatch):
    monkeypatch.setenv("FINDE_HOME", str(home))
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "Clear its outputs before you commit it."

    NotebookClient(notebook).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    page = "".join(text for output in outputs for text in output.get("data", {}).values())
    assert [part for part in shown if part not in page] == []
    assert "token=" not in page
    assert [output for output in outputs if output.get("name") == "stderr"] == []
