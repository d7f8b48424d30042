"""Merge kernel steps into the few lines that a reader wants."""

from __future__ import annotations

from collections.abc import Iterable

from tempo_sym.kernel import algebra
from tempo_sym.search.lines import Line
from tempo_sym.search.shapes import size
from tempo_sym.search.steps import attempt
from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Text
from tempo_sym.theory.derivation import Step
from tempo_sym.theory.terms import Prop, Term

# How much a reader would miss the line before a step. Steps that are absent here are routine.
_WEIGHTS = {
    "substitute": 9,
    "substitute_back": 9,
    "antiderivative": 8,
    "exchange": 8,
    "split_range": 6,
    "cite": 5,
    "solve": 5,
    "take_limit": 5,
    "differentiate": 4,
    "special": 3,
}
_SILENT = ("algebra", "linearity", "empty_range", "reverse_range")
_LARGEST = 130  # a line of more symbols than this is left out if it can be
_MOST_CONDITIONS = 4
_MOST_REASONS = 5


def single(line: Line) -> Step:
    return Step(line.rule, line.term, line.why, conditions=_conditions(line.conditions, None), cites=line.cites)


def condensed(start: Term, lines: list[Line], most: int) -> list[Step]:
    """At most `most` steps. Each is a notable step with the routine ones that follow it."""
    groups: list[list[Line]] = []
    for line in lines:
        if not groups or line.rule in _WEIGHTS and any(own.rule not in _SILENT for own in groups[-1]):
            groups.append([])
        groups[-1].append(line)

    def worth(place: int) -> float:
        """Of the line between two groups."""
        before, after = groups[place], groups[place + 1]
        lead = max(after, key=_weight)
        shown, previous = before[-1].term, groups[place - 1][-1].term if place else start
        if size(shown) > max(_LARGEST, size(start)) or tm.same(shown, previous) or tm.same(shown, after[-1].term):
            return -1
        if (
            lead.rule in ("cite", "differentiate")
            and all(own.rule == lead.rule or own.rule not in _WEIGHTS for own in before)
            and any(own.rule == lead.rule for own in before)
        ):
            return -1
        return _weight(lead) - size(shown) / 30 - len(before + after) / 200

    while len(groups) > 1:
        place = min(range(len(groups) - 1), key=worth)
        if len(groups) <= most and worth(place) > -1:
            break
        groups[place : place + 2] = [groups[place] + groups[place + 1]]
    return [_merged(group) for group in groups if len(groups) > 1 or not tm.same(start, group[-1].term)]


def _weight(line: Line) -> float:
    return _WEIGHTS.get(line.rule, 0) - 1.5 * line.depth * (line.rule in _WEIGHTS)


def _merged(group: list[Line]) -> Step:
    names = list(dict.fromkeys(line.why[1] for line in group if line.rule == "unfold"))
    reasons: dict[Text, float] = {}
    for line in group:
        if line.rule == "unfold":
            reasons.setdefault(
                (
                    "the definitions of " if len(names) > 1 else "the definition of ",
                    *_listed((name,) for name in names),
                ),
                20,
            )
        elif line.why and line.rule not in _SILENT:
            long = line.rule == "antiderivative" and size(line.why[1]) > 45
            reasons.setdefault(
                (line.why[0].removesuffix(", with ").replace("the anti", "an anti").rstrip(),) if long else line.why,
                _weight(line),
            )
    cites = tuple(dict.fromkeys(cited for line in group for cited in line.cites))
    if not reasons and not cites:
        reasons = {
            (words,): 0
            for words in dict.fromkeys("linearity" if line.rule == "linearity" else "algebra" for line in group)
        }
    kept = sorted(reasons, key=lambda why: -reasons[why])[:_MOST_REASONS]
    ordered = [why for why in reasons if why in kept] + [("steps of the same kinds",)] * (len(kept) < len(reasons))
    why = tuple(piece for place, reason in enumerate(ordered) for piece in ("; ",) * bool(place) + reason)
    lead = max(group, key=lambda line: (_weight(line), line.rule not in _SILENT))
    conditions = _conditions(
        [prop for line in sorted(group, key=_weight, reverse=True) for prop in line.conditions], _MOST_CONDITIONS
    )
    return Step(lead.rule, group[-1].term, why, conditions=conditions, cites=cites)


def _listed(items: Iterable[Text]) -> Text:
    parts = list(items)
    joints = ["", *[", "] * (len(parts) - 2), " and "]
    return tuple(piece for joint, part in zip(joints, parts, strict=False) for piece in (joint, *part) if piece != "")


def _conditions(props: Iterable[Prop], most: int | None) -> tuple[Text, ...]:
    """Leave out what is plain at a glance, or is about a variable that the reader has not met."""
    found: dict[Term, Text] = {}
    for prop in (part for whole in props for part in tm.conjuncts(whole)):
        if isinstance(prop, tm.Exists):
            found[tm.TRUE] = ("the integrals converge",)
        elif isinstance(prop, tm.Compare) and not any(name.name.startswith("_") for name in tm.free_variables(prop)):
            finite = not set(prop.args) & set(tm.ENDLESS)
            difference = attempt(algebra.normal, tm.sub(prop.left, prop.right)) if finite else None
            if difference is None or difference.is_Number or tm.function_name(difference) == "exp":
                continue
            if most is None or prop.relation != "=" and size(prop) < 45:
                found.setdefault(
                    min(difference, algebra.normal(tm.neg(difference)), key=algebra.sort_key), (_tidied(prop),)
                )
    return tuple(found.values())[:most]


def _tidied(prop: Prop) -> Prop:
    """1/(1 - r) > 0 says no more than 1 - r > 0."""
    if prop.right == 0 and prop.left.is_Pow and prop.left.exp == -1:
        return tm.compare(prop.left.base, prop.relation.rstrip("=") if prop.relation != "!=" else "!=")
    return prop
