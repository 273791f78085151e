"""What the notebooks and the manual show does run."""

import re
from pathlib import Path

import matplotlib
import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import roughlift as rl
from roughlift import plots

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebook_runs_and_its_sliders_draw(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    # `interact` swallows exceptions, so call its function directly, at both ends of the sliders.
    ends = """
for end in "min", "max":
    sliders = zip(show.__code__.co_varnames, show.widget.kwargs_widgets)
    assert show(**{name: getattr(slider, end) for name, slider in sliders}).axes[0].lines
"""
    notebook.cells.append(nbformat.v4.new_code_cell(ends))
    client = NotebookClient(notebook, timeout=60, resources={"metadata": {"path": str(tmp_path)}})
    client.comm_open_handlers.clear()  # Its stand-in for the Output widget can deadlock.
    client.execute()


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})


def test_manual_names_the_whole_interface():
    manual = (ROOT / "docs/library.md").read_text("utf-8")
    assert [name for name in rl.__all__ + plots.__all__ if f"{name}(" not in manual] == []


def test_plots_show_their_data_and_leave_the_settings_alone():
    before = matplotlib.rcParams.copy()
    line = plots.errors({"a": ([1, 2], [0.5, 0.25])}).axes[0].lines[0]
    assert line.get_xydata().tolist() == [[1, 0.5], [2, 0.25]]
    with pytest.raises(ValueError, match=r"curves\['a'\] must have 3 values"):
        plots.paths(np.arange(3), {"a": [1, 2]})
    assert dict.items(matplotlib.rcParams) == dict.items(before)
