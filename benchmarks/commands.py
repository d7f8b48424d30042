"""Time whole commands as a user runs them, each from a cache of its own."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

PARTS = ("start", "papers", "scaling")
THEORY = "real r\nfunction S(a): survival\nassume 0 < r < 1\nlet e0 = Integral(S(a), (a, 0, oo))\n"


def seconds(cache: Path, *arguments: object) -> float:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "tempo_sym", *map(str, arguments)],
        env={**os.environ, "TEMPO_SYM_CACHE": str(cache)},
        capture_output=True,
        text=True,
    )
    if done.returncode not in (0, 3):
        sys.exit(f"tempo-sym {arguments[0]} ended with status {done.returncode}:\n{done.stdout[-800:]}{done.stderr}")
    return time.perf_counter() - start


def report(label: str, taken: float, remark: str = "") -> None:
    print(f"{label:44}{taken:8.2f} s  {remark}".rstrip(), flush=True)


def start(folder: Path) -> None:
    report("--help, median of 9", median(seconds(folder, "--help") for _ in range(9)))
    verify = ("verify", "CAL(t) = CAL(0) + r*t", "--model", "period_shift", "--no-cache")
    report("verify, no cache, median of 3", median(seconds(folder, *verify) for _ in range(3)))


def papers(folder: Path) -> None:
    cold, warm = (seconds(folder / "cache", "check", "--papers") for _ in range(2))
    report("check --papers, empty cache", cold)
    report("check --papers, again", warm, f"{warm / cold:.3f} of the first")
    typeset = seconds(folder / "cache", "report", "--papers", "-o", folder / "report.pdf")
    report("report --papers, from the cache", typeset, f"{cold + typeset - warm:.0f} s with the checking")


def scaling(folder: Path) -> None:
    """Every claim differs from the others, so that none is answered from memory."""
    taken = []
    for count in (40, 400):
        path = folder / f"{count}.tempo"
        lines = (f"claim c{n}: Integral(S(a*({n + 1} - r)), (a, 0, oo)) = e0/({n + 1} - r)\n" for n in range(count))
        path.write_text(THEORY + "".join(lines))
        taken.append(seconds(folder, "check", path, "--no-cache"))
        report(f"check, {count} claims, no cache", taken[-1], f"{taken[-1] / taken[0]:.1f} times the first")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    for part in parser.parse_args().only:
        with tempfile.TemporaryDirectory() as folder:
            globals()[part](Path(folder))
    if sys.platform == "linux":
        import resource

        print(f"{'largest single process':44}{resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:8.0f} MB")


if __name__ == "__main__":
    main()
