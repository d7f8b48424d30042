"""Set tempo-sym beside plain SymPy on the same claims, with the same workers and no cache."""

from __future__ import annotations

import argparse
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import plain_sympy

from tempo_sym.checking import Options
from tempo_sym.checking.remote import Budget, at_work
from tempo_sym.checking.schedule import check_with_lemmas
from tempo_sym.checking.workers import OutOfTime, Unfinished, stop_idle
from tempo_sym.language import load, paper_paths
from tempo_sym.theory.claims import Claim


def by_sympy(claims: list[Claim], options: Options) -> list[str]:
    def judge(claim: Claim) -> str:
        try:
            return Budget(crew, options.timeout).run(plain_sympy.verdict, replace(claim, cites=(), earlier=()))
        except Unfinished as failure:
            return "out of time" if isinstance(failure, OutOfTime) else "error"

    with at_work(options.workers) as (threads, crew):
        return list(threads.map(judge, claims))


def by_tempo_sym(claims: list[Claim], options: Options) -> list[str]:
    outcomes = check_with_lemmas(claims, options)
    return [outcomes[claim].verdict for claim in claims]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="claim files, in place of the papers")
    parser.add_argument("--timeout", type=float, default=30, help="seconds a claim, for both")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    options = Options(timeout=arguments.timeout, jobs=arguments.jobs, cache=False)
    claims = [c for path in arguments.files or paper_paths() for c in load(path).claims if c.kind == "claim"]
    for name, judge in (("tempo-sym", by_tempo_sym), ("SymPy", by_sympy)):
        stop_idle()  # each starts its own workers
        start = time.perf_counter()
        verdicts = judge(claims, options)
        print(f"{name}: {time.perf_counter() - start:.1f} s")
        for label, expected in (("stated as true", ""), ("expected to be refuted", "refuted")):
            counts = Counter(v for claim, v in zip(claims, verdicts, strict=True) if claim.expected == expected)
            listing = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
            print(f"  of {counts.total()} {label}: {listing}", flush=True)


if __name__ == "__main__":
    main()
