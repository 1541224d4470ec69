"""The manual page, the docstrings and the notebook."""

import doctest
import importlib
import io
import re
from pathlib import Path

import numpy as np
import pytest
from support import assert_is_csv, saved

import nasch

PROJECT = Path(__file__).parents[3]
BLOCKS = re.findall(
    r"```python\n(.*?)```", (PROJECT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL
)


def test_the_page_runs_and_opens_with_the_programs_numbers_in_under_twenty_lines(program, capsys):
    pytest.importorskip("matplotlib").use("agg")
    names = {}
    exec(BLOCKS[0], names)
    assert len(BLOCKS[0].splitlines()) < 20
    assert "program: equivalent" in capsys.readouterr().out
    ring = saved(names["ring"])
    program("run", ring, "--set", "sweep.traffic.density={from=0.05, to=0.95, step=0.05}", "--out", "out")
    assert_is_csv(names["runs"], "out/runs.csv")
    trace = np.genfromtxt(
        io.StringIO(program("trace", ring, "--set", "run.warmup=0", "--steps", 500, "--csv").stdout),
        names=True,
        delimiter=",",
    )
    last = trace[trace["step"] == 500]
    picture = names["plt"].gci().get_array()
    assert (len(last), picture.shape) == (200, (500, 1000))
    assert np.array_equal(picture[-1, last["position"].astype(int)], last["speed"])
    for block in BLOCKS[1:]:
        exec(block, names)


@pytest.mark.parametrize("module", ["nasch", "nasch._scenario", "nasch._simulation"])
def test_the_examples_in_docstrings_hold(module):
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert (failed, attempted > 0) == (0, True)


def test_everything_public_has_a_docstring():
    assert all(getattr(nasch, name).__doc__ for name in nasch.__all__)


def test_the_notebook_runs_and_shows_its_verdicts_plots_and_progress():
    nbclient = pytest.importorskip("nbclient")
    nbformat = pytest.importorskip("nbformat")
    notebook = nbformat.read(PROJECT / "examples/traffic.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    notebook.cells.append(nbformat.v4.new_code_cell("hunt = nasch.hunt('chacha8', 1.2)"))
    messages = []

    class Client(nbclient.NotebookClient):
        def process_message(self, message, *others):
            messages.append(message["content"].get("data", {}).get("text/html", ""))
            return super().process_message(message, *others)

    Client(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    printed = "".join(output.text for output in outputs if output.output_type == "stream")
    assert set(re.findall(r"\w+Warning", printed)) <= {"NaschWarning"}
    outputs = [output for output in outputs if output.output_type != "stream"]
    assert sum("image/png" in output.data for output in outputs) == 2
    flows, rows, generators = [output.data["text/html"] for output in outputs if "execution_count" in output]
    assert "equivalent" in flows
    assert "inconsistent" in rows
    assert "biased" in generators
    assert "svg" in generators
    assert any("<progress" in message for message in messages)
    assert not any("<progress" in output.data.get("text/html", "") for output in outputs)
