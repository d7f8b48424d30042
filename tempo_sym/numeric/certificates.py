"""Proof by enclosures that a witness breaks a link, and that it meets the assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias

from flint import arb
from gmpy2 import mpq

from tempo_sym.numeric import calculus
from tempo_sym.numeric import graph as g
from tempo_sym.numeric.candidates import Candidate, Constraint
from tempo_sym.numeric.enclosure import Encloser, closed_forms
from tempo_sym.numeric.failures import Exhausted, Failure
from tempo_sym.numeric.functions import ball
from tempo_sym.numeric.graph import Node, Rational
from tempo_sym.numeric.growth import Bounds
from tempo_sym.numeric.lowering import SIGNS, Lowering, Scope, difference
from tempo_sym.numeric.machine import precision
from tempo_sym.numeric.spans import Span
from tempo_sym.theory import terms as tm
from tempo_sym.theory.terms import Prop

_PRECISION = 256
_TOLERANCES = (1e-2, 1e-4, 1e-6)
_ALLOWANCE = 1_500_000
_MOST_BOXES = 300
_ANY = frozenset([-1, 0, 1])
_BLUR = g.make("ball", (), (mpq(0), mpq(1, 2**200)))


class _Range(NamedTuple):
    """None is an infinite end."""

    low: Rational | None
    high: Rational | None
    open_low: bool = False

    @property
    def span(self) -> Span:
        low = arb.neg_inf() if self.low is None else ball(self.low)
        return Span.around(low, arb.pos_inf() if self.high is None else ball(self.high))

    def halves(self) -> tuple[_Range, _Range]:
        if self.low is not None:
            middle = self.low + 1 + abs(self.low) if self.high is None else (self.low + self.high) / 2
        else:
            middle = mpq(0) if self.high is None else self.high - 1 - abs(self.high)
        return self._replace(high=middle), _Range(middle, self.high)


Box: TypeAlias = dict[Node, _Range]


def decide(candidate: Candidate, prop: Prop) -> bool | None:
    """Is a comparison true, if its sides have values? None where enclosures cannot tell."""
    wanted = frozenset(SIGNS[prop.relation])
    with precision(_PRECISION):
        for tolerance in _TOLERANCES:
            try:
                gap = _gap(candidate.lowering(_BLUR), prop, {})
                signs = Span.around(Encloser(tolerance, _ALLOWANCE).value(gap, {})).signs
            except Failure:
                return None
            if signs <= wanted or not signs & wanted:
                return signs <= wanted
    return None


def is_certain(candidate: Candidate, constraints: Sequence[Constraint]) -> bool:
    """Is the witness exactly as it is shown, of its kinds, and within the assumptions at all points?"""
    exact = candidate.stock and all(value.op == "number" for value in candidate.values.values())
    with precision(_PRECISION):
        return exact and all(_is_proved(candidate, constraint.prop, {}, {}) for constraint in constraints)


def _gap(lowering: Lowering, prop: Prop, scope: Scope) -> Node:
    return closed_forms(difference(lowering(prop.left, scope).value, lowering(prop.right, scope).value))


def _is_proved(candidate: Candidate, prop: Prop, scope: Scope, box: Box) -> bool:
    if isinstance(prop, tm.AllOf | tm.AnyOf):
        combine = all if isinstance(prop, tm.AllOf) else any
        return combine(_is_proved(candidate, part, scope, box) for part in prop.args)
    if isinstance(prop, tm.Compare) and not box:
        return decide(candidate, prop) is True
    lowering = candidate.lowering(_BLUR)
    try:
        if isinstance(prop, tm.ForAll):
            return _is_proved(candidate, prop.then, *_entered(lowering, prop, dict(scope), dict(box)))
        if isinstance(prop, tm.Compare):
            return _has_signs(_gap(lowering, prop, scope), box, frozenset(SIGNS[prop.relation]))
    except Failure:
        pass
    return False


def _entered(lowering: Lowering, prop: Prop, scope: dict[tm.Variable, Node], box: Box) -> tuple[Scope, Box]:
    """A box that holds all the points of a `for all`."""
    for variable in prop.variables:
        scope[variable] = lowering.fresh({**scope, **{tm.variable(f"_{name.data}"): name for name in box}})
    for name in (scope[variable] for variable in prop.variables):
        bounds = [bound for bound in lowering.bounds(prop.given, scope, name) if bound.place.op == "number"]
        low, is_open = max(((b.place.data, not b.closed) for b in bounds if not b.upper), default=(None, False))
        box[name] = _Range(low, min((b.place.data for b in bounds if b.upper), default=None), is_open)
    return scope, box


def _has_signs(node: Node, whole: Box, wanted: frozenset[int]) -> bool:
    encloser = Encloser(_TOLERANCES[1], _ALLOWANCE)
    names = [name for name in whole if name.free & node.free]
    pending = [({name: whole[name] for name in names}, 0)]
    for _ in range(_MOST_BOXES):
        box, depth = pending.pop()
        if not _Signs(encloser, box).of(node, depth=2) <= wanted:
            if not names or depth > 14 * len(names):
                return False
            name = names[depth % len(names)]
            pending += [({**box, name: half}, depth + 1) for half in box[name].halves()]
        if not pending:
            return True
    return False


class _Signs:
    """The signs that a graph can take on a box. Structure tells what spans cannot: an exponential is never zero."""

    def __init__(self, encloser: Encloser, box: Box) -> None:
        self.encloser, self.box = encloser, box
        spans = {name.data: extent.span for name, extent in box.items()}
        self._bounds = [Bounds(encloser, spans)]
        for name, extent in box.items():
            if extent.high is None and extent.low is not None and extent.low > 0:
                self._bounds.append(Bounds(encloser, spans, name, extent.low))

    def of(self, node: Node, depth: int = 0) -> frozenset[int]:
        """With a `depth`, the graph may also be followed from an edge by its derivative."""
        signs = _ANY
        for found in self._findings(node, depth):
            signs &= found
            if len(signs) == 1:
                break
        return signs

    def _findings(self, node: Node, depth: int) -> Iterator[frozenset[int]]:
        for bounds in self._bounds:
            try:
                yield bounds.growth(node).span.signs
            except Exhausted:
                raise
            except Failure:
                continue
        if node.op == "apply" and node.data in ("exp", "cosh"):
            yield frozenset([1])
        elif node.op == "variable" and self.box[node].open_low and self.box[node].low == 0:
            yield frozenset([1])
        elif node.op == "product":
            choices = [{s ** abs(n) for s in self.of(base) if s or n > 0} for base, n in g.factors_of(node)]
            yield frozenset(map(prod, product(*choices))) or _ANY
        elif node.op == "sum":
            constant, terms = g.terms_of(node)
            parts = [frozenset(s if weight > 0 else -s for s in self.of(term)) for term, weight in terms]
            yield _added([*parts, frozenset([(constant > 0) - (constant < 0)])])
        elif node.op == "branch":
            yield frozenset().union(*(self.of(node.args[2 + s], depth) for s in self.of(node.args[0])))
        for name, extent in self.box.items() if depth else ():
            if node.free & name.free and extent.low is not None and not calculus.guards(node, name):
                yield self._from_edge(node, name, extent, depth)

    def _from_edge(self, node: Node, name: Node, extent: _Range, depth: int) -> frozenset[int]:
        slope = calculus.derivative(node, name)
        try:
            self._bounds[0].span(slope).ball  # noqa: B018 (a bounded slope rules out a pole on the way)
        except Failure:
            return _ANY
        change = self.of(slope, depth - 1) | (frozenset() if extent.open_low else {0})
        return _added([self.of(calculus.substitute(node, name, g.number(extent.low)), depth - 1), change])


def _added(parts: list[frozenset[int]]) -> frozenset[int]:
    signs = frozenset().union(*parts)
    if signs >= {-1, 1}:
        return _ANY
    return signs if all(0 in part for part in parts) else signs - {0}
