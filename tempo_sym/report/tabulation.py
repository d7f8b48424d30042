"""The numbers behind plots and tables: computed in workers that can be killed, in parallel, and cached."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from tempo_sym.checking import Options
from tempo_sym.checking.cache import Cache
from tempo_sym.checking.records import digest
from tempo_sym.checking.remote import Budget, Crew
from tempo_sym.checking.workers import Unfinished
from tempo_sym.errors import InputError
from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Plot, Table
from tempo_sym.theory.model import Theory
from tempo_sym.theory.terms import Term, Variable

_INTERVALS = 100
_PLOT_DIGITS, _TABLE_DIGITS = 5, 8


@dataclass(frozen=True)
class Column:
    """None stands where the term has no value. `failure` says why nothing was computed."""

    values: list[float | None]
    failure: str = ""


def points_of(item: Plot | Table) -> tuple[Term, ...]:
    if isinstance(item, Table):
        return item.values
    shares = (tm.number(index, _INTERVALS) for index in range(_INTERVALS + 1))
    if item.start.is_Rational and item.end.is_Rational:
        return tuple(item.start + share * (item.end - item.start) for share in shares)
    return tuple(tm.add(item.start, tm.mul(share, tm.sub(item.end, item.start))) for share in shares)


def tabulate_all(items: Sequence[Plot | Table], options: Options) -> list[list[Column]]:
    """For each item, the values of its variable and then those of each series."""
    crew, cache = Crew(), Cache(options.cache)

    def column(item: Plot | Table, term: Term) -> Column:
        points = points_of(item)
        if term == item.variable and all(point.is_Rational for point in points):
            return Column([float(point) for point in points])
        digits = _TABLE_DIGITS if isinstance(item, Table) else _PLOT_DIGITS
        request = (replace(item.theory, notation=(), meanings=()), term, item.variable, points, digits)
        key = digest("tabulation", *request)
        try:
            written = cache.get(key) or Budget(crew, options.timeout).run(_tabulate, *request)
        except Unfinished as failure:
            return Column([None] * len(points), f"its computation {failure}")
        except InputError as error:
            raise InputError(error.cause, error.location or item.location, error.suggestion) from None
        cache.put(key, written)
        return Column([value if math.isfinite(value := float(text)) else None for text in written])

    with ThreadPoolExecutor(options.workers) as threads, crew:
        try:
            jobs = [
                [threads.submit(column, item, term) for term in (item.variable, *(each.term for each in item.series))]
                for item in items
            ]
            return [[job.result() for job in columns] for columns in jobs]
        finally:
            threads.shutdown(wait=False, cancel_futures=True)


def _tabulate(theory: Theory, term: Term, variable: Variable, points: Sequence[Term], digits: int) -> list[str]:
    from tempo_sym import numeric

    table = numeric.tabulate(theory, [term], variable, points, digits=digits)
    return ["nan" if value is None else repr(value) for line in table for value in line]
