"""Weibull survival, and the same curve under a slowed clock."""

from __future__ import annotations

from sympy import Derivative, Function, exp, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import define

a, x, p, r, rate = symbols("a x p r lambda")
S, mu, Sdag, mudag = symbols("S mu Sdag mudag", cls=Function)


def build() -> Model:
    model = (
        Model()
        .title("Weibull mortality, stretched")
        .real(rate, p, r, x)
        .assume(rate > 0, p > 0, r >= 0, r < 1, x > 0)
        .notation(rate, meaning="reciprocal of the scale of ages")
        .notation(p, meaning="shape")
        .notation(r, meaning="pace of the delay, in years a year")
        .notation(x, meaning="age")
    )
    return define(
        model,
        (S(a, rate), exp(-((rate * a) ** p)), "S_0", "Weibull survival"),
        (mu(a, rate), -Derivative(S(a, rate), a) / S(a, rate), r"\mu_0", "Weibull force of mortality"),
        (Sdag(a), S(a * (1 - r), rate), r"S^\dagger", "stretched survival"),
        (mudag(a), -Derivative(Sdag(a), a) / Sdag(a), r"\mu^\dagger", "stretched force of mortality"),
    )
