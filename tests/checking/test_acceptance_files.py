"""The labelled claim files and the ledger beside the checkout, through their own grader and the installed command."""

import os
import subprocess
import sys
import sysconfig

import pytest

FILES = ["derive", "fertility", "gompertz", "linear_shift", "surface", "survival", "translation", "traps"]


@pytest.mark.parametrize("name", [*FILES, "--ledger"])
def test_grade(shared, name):
    folder = shared / "acceptance"
    done = subprocess.run(
        [sys.executable, folder / "grade", folder / f"{name}.tempo" if name in FILES else name],
        env={**os.environ, "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
