"""Zeros of curves, always from a bracket: Newton's method proposes, and bisection takes over where it strays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx

from tempo_sym.numeric.failures import Exhausted, Failure, Unresolved
from tempo_sym.numeric.functions import Ball, Curve, sign, widened


class Sample(NamedTuple):
    x: Ball
    y: Ball


def samples(curve: Curve, places: Iterable[Ball]) -> Iterator[Sample]:
    """The curve at those of the places where it has a value."""
    for x in places:
        try:
            y = curve(x)
        except Exhausted:
            raise
        except Failure:
            continue
        if y.is_finite():
            yield Sample(x, y)


def grid(lower: Ball, upper: Ball, count: int, far: int = 10) -> list[Ball]:
    """Rising points inside a range: even on a finite one, and spreading out to 2**far on an infinite one."""
    if lower.is_finite() and upper.is_finite():
        shares = [2.0**-30, 2.0**-10, *((step + 0.47) / count for step in range(count)), 1 - 2.0**-10, 1 - 2.0**-30]
        return [(lower + (upper - lower) * share).mid() for share in shares]
    reaches = [2.0**-30, 2.0**-10, *(2 ** ((far + 4) * (step + 0.47) / count - 4) for step in range(count))]
    if lower.is_finite():
        return [(lower + reach).mid() for reach in reaches]
    below = [((upper if upper.is_finite() else arb(0)) - reach).mid() for reach in reversed(reaches)]
    return below if upper.is_finite() else below + [arb(reach) for reach in reaches]


def brackets(found: Iterable[Sample]) -> list[tuple[Sample, Sample]]:
    signed = [sample for sample in found if sign(sample.y)]
    return [(first, second) for first, second in pairwise(signed) if sign(first.y) != sign(second.y)]


def zeros(curve: Curve, slope: Curve, bend: Curve, lower: Ball, upper: Ball, count: int, far: int) -> list[Ball]:
    """The places where a curve changes sign. Its turning points are looked at too, to catch a pair of close zeros."""
    places = grid(lower, upper, count, far)
    for pair in brackets(samples(slope, places)):
        try:
            places.append(polish(slope, bend, *pair).mid())
        except Exhausted:
            raise
        except Failure:
            continue
    return [polish(curve, slope, *pair) for pair in brackets(samples(curve, sorted(places)))]


def bracket_near(curve: Curve, slope: Curve, guess: Ball, lower: Ball, upper: Ball) -> tuple[Sample, Sample] | None:
    """Walk downhill from a guess, in growing steps, until the sign changes."""
    here = Sample(guess, curve(guess))
    step = (-here.y / slope(guess)).mid()
    if not step.is_finite() or not sign(here.y):
        return None
    longest = 1 + abs(guess)
    step = sign(step) * min(abs(step * 1.25).mid(), longest.mid())
    for attempt in range(14):
        x = (here.x + step).mid()
        edge = upper if step > 0 else lower
        if not lower < x < upper:
            x = (edge + (here.x - edge) / arb(2) ** 2**attempt).mid()
        there = Sample(x, curve(x))
        if not sign(there.y):
            return None
        if sign(there.y) != sign(here.y):
            return (here, there) if step > 0 else (there, here)
        here, step = there, step * 3
    return None


def polish(curve: Curve, slope: Curve, left: Sample, right: Sample) -> Ball:
    """The zero in a bracket, with the error that the curve's own error and the last residual imply."""
    rising, low, high = right.y > 0, left.x, right.x
    x, y = min(left, right, key=lambda sample: abs(sample.y.mid()))
    fine, last = arb(2) ** (8 - ctx.prec), 4 * (high - low)
    for _ in range(2 * ctx.prec):
        step = y / _steepness(slope, x)
        if step.is_finite() and (not sign(y) or abs(step) <= fine * abs(x)):
            return widened(x, 2 * step)
        if not sign(y) or high - low <= fine * abs(x):
            if abs(y) > (abs(left.y) + abs(right.y)) / 2**20:
                break  # a jump or a pole
            return x if y.is_zero() else low.union(high)
        guess = (x - step).mid()
        if not (low < guess < high and abs(step) < last * 0.4):
            guess = _middle(low, high)
        x, y, last = guess, curve(guess), abs(guess - x)
        if not y.is_finite():
            break
        if sign(y):
            low, high = (low, x) if (y > 0) == rising else (x, high)
    raise Unresolved("an equation could not be solved")


def _steepness(slope: Curve, x: Ball) -> Ball:
    return next((sample.y for sample in samples(slope, [x])), arb.nan())


def _middle(low: Ball, high: Ball) -> Ball:
    if low > 0 and high > 16 * low:
        return (low * high).sqrt().mid()
    if low.is_zero():
        return (high * min(high / 4, arb(0.5))).mid()
    return arb(0) if low < 0 < high else ((low + high) / 2).mid()


def solutions(curve: Curve, slope: Curve, lower: Ball, upper: Ball, dear: bool) -> list[Ball]:
    """The zeros that a scan of a closed range finds. It looks much further out only if it finds none."""
    if upper < lower:
        return []
    ends = list(samples(curve, [end for end in (lower, upper) if end.is_finite()]))
    on_edge = [end.x for end in ends if not sign(end.y)]
    inside: list[Sample] = []
    for count, far in ((10, 4), (12, 10)) if dear else ((40, 8), (60, 60)):
        inside += samples(curve, grid(lower, upper, count, far))
        ordered = sorted([*inside, *ends], key=lambda sample: sample.x.mid())
        found = on_edge + [polish(curve, slope, *pair) for pair in brackets(ordered)[:8]]
        if sum(sample.y.is_zero() for sample in inside) > 1:
            return [sample.x for sample in inside if sample.y.is_zero()]
        if found:
            return found
    if not inside or not all(sign(sample.y) for sample in inside):
        raise Unresolved("an equation could not be solved")
    return []
