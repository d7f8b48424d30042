"""Theorems, and the decorator that makes a function a rule. Nothing else can make one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import InitVar, dataclass
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from tempo_sym.kernel.context import Context, Note, Refused, record, recording
from tempo_sym.theory import terms as tm
from tempo_sym.theory.model import Definition
from tempo_sym.theory.terms import Prop, Term

_SEAL = object()
RULES: dict[str, Callable[..., Theorem]] = {}


@dataclass(frozen=True, eq=False)
class Theorem:
    """Under the context's hypotheses and the open conditions, one of two things is so.

    A *fact*, with no `right`, says that the proposition `left` is true.
    A *rewrite* says that wherever `right` has a value, `left` has the same. Between propositions, it says that wherever
    the terms of `right` have values, so have those of `left`, and the two are equally true.
    """

    seal: InitVar[object]
    context: Context
    left: Term
    right: Term  # or None
    rule: str
    arguments: tuple[Any, ...]
    shown: tuple[Prop, ...]  # the side conditions of this step alone
    notes: frozenset[Note]  # the hypotheses used and the conditions left open, in the whole proof

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only a rule of the kernel makes a theorem")

    @property
    def open_conditions(self) -> tuple[Prop, ...]:
        return tuple(sorted((note.prop for note in self.notes if note.status == "open"), key=str))

    @property
    def premises(self) -> list[Theorem]:
        return list(_theorems_in(self.arguments))


def _theorems_in(value: Any) -> Iterator[Theorem]:
    if isinstance(value, Theorem):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _theorems_in(part)


Arguments = ParamSpec("Arguments")


def rule(body: Callable[Concatenate[Context, Arguments], Any]) -> Callable[Concatenate[Context, Arguments], Theorem]:
    """The function returns a proposition for a fact, or a pair for a rewrite. See below for reading premises."""

    @wraps(body)
    def apply(context: Context, /, *arguments: Arguments.args, **named: Arguments.kwargs) -> Theorem:
        if named:
            raise TypeError("a rule takes its arguments by position")
        try:
            with recording() as notes:
                result = body(context, *arguments, **named)
        except ZeroDivisionError:
            raise Refused("a division by zero, or a logarithm of zero") from None
        left, right = result if isinstance(result, tuple) else (result, None)
        shown = tuple(note.prop for note in notes if note.status == "shown")
        kept = frozenset(note for note in notes if note.status != "shown")
        return Theorem(_SEAL, context, left, right, body.__name__, arguments, shown, kept)

    RULES[body.__name__] = apply
    return apply


def _admit(context: Context, premise: Theorem) -> None:
    if not isinstance(premise, Theorem) or premise.context.theory is not context.theory:
        raise Refused("a premise is about another theory")
    if not premise.context.hypotheses <= context.hypotheses:
        raise Refused("a premise rests on a hypothesis that is not at hand", premise.left)
    record(*premise.notes)


def fact(context: Context, premise: Theorem, expected: Prop | None = None) -> Prop:
    """The proposition of a fact that holds in the context."""
    _admit(context, premise)
    if premise.right is not None or expected is not None and not tm.same(premise.left, expected):
        raise Refused("a premise is not the fact that the rule needs", expected)
    return premise.left


def rewritten(context: Context, premise: Theorem, term: Term) -> Term:
    """What a rewrite that holds in the context makes of the term."""
    _admit(context, premise)
    if premise.right is None or not tm.same(premise.left, term):
        raise Refused("a premise rewrites another term", term)
    return premise.right


def _settled(context: Context, premise: Theorem) -> tuple[Prop, frozenset[Note]]:
    with recording():
        prop = fact(context, premise)
    if premise.open_conditions:
        raise Refused("a fact with open conditions cannot serve as a lemma", prop)
    return prop, premise.notes


def knowing(context: Context, premises: tuple[Theorem, ...]) -> Context:
    """The same hypotheses, with some of their consequences at hand for side conditions."""
    settled = [_settled(context, premise) for premise in premises]
    facts = tuple((part, notes) for prop, notes in settled for part in tm.conjuncts(prop))
    return context._child(("knowing", premises), facts=context.facts + facts)


def restating(context: Context, call: Term, premise: Theorem) -> Context:
    """The same hypotheses, with a simpler form of the equation of an implicit definition.

    The premise says that the equation's sides differ by a simpler term, for all values of the unknown that meet its
    condition. It is about the call's own arguments, or about all arguments if it also quantifies those.
    """
    entry = context.theory.lookup(call.name)
    prop, notes = _settled(context, premise)
    if not (isinstance(entry, Definition) and entry.unknown is not None and isinstance(prop, tm.ForAll)):
        raise Refused("not a restatement of an implicit definition", prop)
    *general, unknown = prop.variables
    places = dict(zip((*entry.parameters, entry.unknown), (*call.arguments, unknown), strict=True))
    residual = tm.substitute(tm.sub(entry.body.left, entry.body.right), places)
    stated = tm.for_all(prop.variables, tm.substitute(entry.where, places), tm.compare(residual, "=", prop.then.right))
    captured = set(prop.variables) & set(context.theory.parameters) or unknown in tm.free_variables(call)
    if captured or tuple(general) not in ((), call.arguments) or not tm.same(stated, prop):
        raise Refused("not a restatement of this definition", prop)
    simpler = tm.for_all(prop.variables, prop.given, tm.compare(prop.then.right, "="))
    equations = ((call.name if general else call, simpler, notes), *context.equations)
    return context._child(("restating", call, premise), equations=equations)
