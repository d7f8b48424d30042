"""Feeney's mixed model: a Makeham hazard whose two parts change over time in any way."""

from __future__ import annotations

from sympy import Derivative, Eq, Function, Integral, Subs, exp, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import define

x, t, u, b = symbols("x t u b")
a, c, senescent, mu, lp, age, pace = symbols("a c senescent mu lp age pace", cls=Function)


def build() -> Model:
    model = (
        Model()
        .title("Makeham mortality that changes over time")
        .real(b, x, t)
        .function(a(t))
        .function(c(t))
        .assume(b > 0, x > 0, c(t) >= 0)
        .assume_for_all(u, a(u) > 0)
        .notation(b, meaning="relative rise with age")
        .notation(x, meaning="age")
        .notation(t, meaning="time")
        .notation(a, meaning="level of the part that rises with age")
        .notation(c, meaning="the part that is the same at all ages")
    )
    model = define(
        model,
        (senescent(x, t), a(t) * exp(b * x), r"\mu_s", "the part that rises with age"),
        (mu(x, t), senescent(x, t) + c(t), r"\mu", "force of mortality"),
        (lp(x, t), exp(-Integral(mu(u, t), (u, 0, x))), r"\ell", "survival in a period life table"),
    )
    model = model.solve(age(x, t, u), Eq(senescent(age(x, t, u), u), senescent(x, t))).notation(
        age, r"\tilde x", "age at which the rising part has, at a second time, its value at an age and a first time"
    )
    movement = Subs(Derivative(age(x, t, u), u), u, t)
    return define(model, (pace(x, t), movement, r"\lambda", "pace at which the rising part moves along age")).claim(
        "makeham_pace",
        pace(x, t),
        -Derivative(a(t), t) / (b * a(t)),
        note="A relative fall in the level is a movement to older ages.",
    )
