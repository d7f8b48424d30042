"""What the numeric check found. Numbers are decimal strings."""

from __future__ import annotations

from dataclasses import dataclass

from tempo_sym.theory.model import Law
from tempo_sym.theory.terms import Term, Variable


@dataclass(frozen=True)
class Witness:
    """Exact values for the parameters, and formulas for the arbitrary functions, that meet the assumptions."""

    family: str
    values: tuple[tuple[Variable, Term], ...] = ()
    laws: tuple[Law, ...] = ()


@dataclass(frozen=True)
class Agreement:
    """A link holds on a witness. For an inequality, `digits` is how well both sides are known."""

    witness: Witness
    digits: int
    left: str
    right: str


@dataclass(frozen=True)
class Counterexample:
    """A link fails on a witness. It is `certified` if exact arithmetic or Arb enclosures show that."""

    witness: Witness
    left: str
    right: str
    certified: bool


@dataclass(frozen=True)
class Evidence:
    """The numeric check of one link. `reason` says why there are fewer agreements than were asked for."""

    agreements: tuple[Agreement, ...] = ()
    counterexample: Counterexample | None = None
    reason: str = ""
    undefined: bool = False  # on some witness a side has no value: it diverges, or divides by zero
