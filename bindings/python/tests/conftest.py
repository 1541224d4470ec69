"""The tests use the installed package, and hold it against the program.

That is the installed `nasch` command, or else the one that NASCH_PROGRAM names.
"""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    return str(Path(sys.executable).with_name("nasch"))


@pytest.fixture
def program(command):
    def run(*arguments, code=0):
        words = [os.environ.get("NASCH_PROGRAM", command), *map(str, arguments)]
        done = subprocess.run(words, capture_output=True, text=True, timeout=120)
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture
def python():
    """Runs a script in an interpreter of its own."""

    def run(script):
        words = [sys.executable, "-c", textwrap.dedent(script)]
        done = subprocess.run(words, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done

    return run


@pytest.fixture
def ring():
    return {
        "road": {"cells": 200},
        "traffic": {"density": 0.2},
        "run": {"warmup": 300, "steps": 400, "replications": 4},
    }
