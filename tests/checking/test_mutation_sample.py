"""A seeded sample of benchmarks/mutation.py."""

import re
import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "mutation.py"


def test_false_variants_of_the_papers_fool_neither_the_kernel_nor_the_numbers():
    done = subprocess.run([sys.executable, SCRIPT, "--sample", "8", "--seed", "1"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(re.match(r"\d+", done.stdout)[0]) >= 20
