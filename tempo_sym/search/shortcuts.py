"""The shortest kind of proof: cite or unfold a few names, and the rest is algebra in the names that remain."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from tempo_sym.kernel import facts, rewrites
from tempo_sym.kernel.context import Context
from tempo_sym.kernel.theorem import Theorem
from tempo_sym.search import lemmas
from tempo_sym.search.normaliser import Normaliser
from tempo_sym.search.shapes import is_zero, size
from tempo_sym.search.steps import Calculation, attempt
from tempo_sym.theory import terms as tm
from tempo_sym.theory.terms import Prop, Term

_MOST_NAMES = 8
_LARGEST = 400


def by_names(search: Normaliser, context: Context, goal: Prop) -> Theorem | None:
    searches = [replace(search, equations=()), search] if search.style.cite else [search]
    found = [attempt(_by_names, own, search, context, goal) for own in searches]
    return min(filter(None, found), key=_count, default=None)


def _count(theorem: Theorem) -> int:
    """How many names are unfolded or cited."""
    if theorem.rule in ("unfold", "by_fact", "identity"):
        return theorem.rule != "identity"
    return sum(map(_count, theorem.premises))


def _by_names(citing: Normaliser, search: Normaliser, context: Context, goal: Prop) -> Theorem | None:
    """Later definitions go first, since they are written in terms of earlier ones."""
    work = Calculation(context, goal)
    order = [entry.name for entry in context.theory.definitions if entry.unknown is None]
    for _ in range(_MOST_NAMES):
        if set(work.term.args) & tm.ENDLESS or size(work.term) > _LARGEST:
            return None
        if is_zero(tm.sub(work.term.left, work.term.right)):
            values = lemmas.evident(search, context, tm.all_of(*map(tm.Exists, work.term.args[1:])))
            return facts.conclude(context, work.done(), facts.identity(context, work.term, values))
        cited = _everywhere(context, work.term, lambda inside, term: lemmas.citation(citing, inside, term))
        present = [name for name in order if name in tm.called_names(work.term)]
        if cited.left == cited.right and not present:
            return None
        work.then(cited if cited.left != cited.right else _unfolded(context, work.term, present[-1]))
    return None


def _unfolded(context: Context, term: Term, name: str) -> Theorem:
    def unfold(inside: Context, part: Term) -> Theorem | None:
        return rewrites.unfold(inside, part) if isinstance(part, tm.Call) and part.name == name else None

    return _everywhere(context, term, unfold)


def _everywhere(context: Context, term: Term, step: Callable[[Context, Term], Theorem | None]) -> Theorem:
    work = Calculation(context, term)
    if not tm.called_names(term) or isinstance(term, tm.Cases):
        return work.done()
    if own := attempt(step, context, term):
        return work.then(own).done()
    skip = 2 if isinstance(term, tm.Binder) else 0
    work.in_parts([_everywhere(context, part, step) if place >= skip else None for place, part in enumerate(term.args)])
    point = context.fresh(work.term)
    if skip and (inside := attempt(rewrites.under_binder, context, work.term, point, ())):
        body = _everywhere(inside, work.term.at(point), step)
        if body.left != body.right:
            work.by(rewrites.in_body, point, (), body)
    return work.done()
