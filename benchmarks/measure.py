"""Time `tempo-sym measure` on a table of Sweden's size, and on one with ten times as many years.

    python benchmarks/measure.py [SWE.fltper_1x1.txt]

Without a file, the rates are made up: 270 years of a Gompertz curve, in the layout of a life table.
"""

from __future__ import annotations

import argparse
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from tempo_sym.empirical import measure

RUNS = 5
COMMAND = [sys.executable, "-c", "import sys; from tempo_sym.cli import main; sys.exit(main())", "measure"]


def made_up_table() -> list[str]:
    rows = [
        f"{year} {age} {2e-4 * math.exp(0.09 * age - 0.008 * (year - 1751)):.7f} . . . . . . ."
        for year in range(1751, 2021)
        for age in range(111)
    ]
    return ["Made-up life tables, Females", "", "Year Age mx qx ax lx dx Lx Tx ex", *rows]


def repeated(table: list[str], times: int) -> str:
    """The table's years again and again, numbered on."""
    rows = [(int(year), rest) for year, rest in (line.split(maxsplit=1) for line in table[3:] if line.strip())]
    span = rows[-1][0] - rows[0][0] + 1
    return "\n".join([*table[:3], *(f"{year + span * turn} {rest}" for turn in range(times) for year, rest in rows)])


def fastest(action: Callable[[], object]) -> float:
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def timed(path: Path) -> tuple[float, float]:
    """The seconds of the whole command, and of the work alone once the libraries are loaded."""
    whole = fastest(lambda: subprocess.run([*COMMAND, str(path), "--json"], check=True, capture_output=True))
    work = fastest(lambda: measure(path).to_json())
    print(f"{len(measure(path)['year']):5} years: whole command {whole:.2f} s, work alone {work:.2f} s")
    return whole, work


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", nargs="?", type=Path, help="a period life table of the Human Mortality Database")
    file = parser.parse_args().file
    table = file.read_text(encoding="utf-8").splitlines() if file else made_up_table()
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for times in (1, 10):
            path = Path(folder, f"{times}.txt")
            path.write_text(repeated(table, times), encoding="utf-8")
            results.append(timed(path))
    whole, work = (long / short for short, long in zip(*results, strict=True))
    print(f"ten times the years: whole command x{whole:.1f}, work alone x{work:.1f}")


if __name__ == "__main__":
    main()
