import importlib.metadata
import importlib.resources
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import saved

import nasch


@pytest.fixture(params=["script", "module"])
def words(request, command):
    return [command] if request.param == "script" else [sys.executable, "-m", "nasch"]


def test_there_is_one_version(words, program):
    printed = subprocess.run([*words, "--version"], capture_output=True, text=True, check=True).stdout
    assert printed == program("--version").stdout == f"nasch {nasch.__version__}\n"
    assert importlib.metadata.version("nasch") == nasch.__version__


def test_the_command_has_the_programs_output_and_exit_codes(words):
    subprocess.run([*words, "new", "resonance"], check=True, capture_output=True)
    done = subprocess.run(
        [*words, "compare", "resonance.toml", "--json", "--fail-on", "biased"], capture_output=True
    )
    assert (done.returncode, json.loads(done.stdout)["verdicts"][1]["verdict"]) == (3, "biased")
    for wrong in [["check", b"absent\xff.toml"], ["--unknown"]]:
        done = subprocess.run([*words, *wrong], capture_output=True)
        assert (done.returncode, done.stderr[:6]) == (2, b"error:")


def test_the_command_imports_neither_numpy_nor_pandas():
    words = [sys.executable, "-X", "importtime", "-m", "nasch", "rng", "list"]
    imports = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    assert "nasch._nasch" in imports
    assert "numpy" not in imports
    assert "pandas" not in imports


def test_ctrl_c_ends_the_command(command, ring):
    words = [command, "run", saved(nasch.Scenario(ring).set("run.steps", 1e12)), "--out", "out"]
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(words, stderr=subprocess.PIPE, preexec_fn=heed) as child:
        try:
            while not Path("out").exists() and child.poll() is None:
                time.sleep(0.05)
            child.send_signal(signal.SIGINT)
            assert child.wait(20) in (-signal.SIGINT, 128 + signal.SIGINT)
            assert b"Traceback" not in child.stderr.read()
        finally:
            child.kill()


def test_slurms_jobs_start_the_command_and_not_bare_python(words, ring):
    subprocess.run(
        [*words, "slurm", saved(nasch.Scenario(ring)), "--shards", "2", "--out", "out"], check=True
    )
    scripts = [Path("out", name).read_text() for name in ("slurm-array.sh", "slurm-merge.sh")]
    assert all(f"exec {' '.join(words)} " in script for script in scripts)


def test_the_package_is_typed_and_shows_its_names():
    assert importlib.resources.files("nasch").joinpath("py.typed").is_file()
    assert {"Scenario", "compare", "audit"} <= set(dir(nasch))
    assert not hasattr(nasch, "absent")
