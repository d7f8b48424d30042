"""Ryder's translation: the rate at each age is linear in time."""

from __future__ import annotations

from sympy import Function, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import define, with_fertility_measures

a, c, t, w = symbols("a c t w")
f, f0, f1, TFRc, TFRp, muc, rc = symbols("f f0 f1 TFRc TFRp muc rc", cls=Function)


def build() -> Model:
    model = (
        Model()
        .title("Rates that are linear in time at each age")
        .real(t, c, w)
        .assume(w > 0)
        .notation(t, meaning="time")
        .notation(w, meaning="last age")
        .function(f0(a))
        .notation(f0, "f_0", "rate at time 0")
        .function(f1(a))
        .notation(f1, "f_1", "yearly change in the rate")
    )
    model = define(model, (f(a, t), f0(a) + t * f1(a), "f", "rate at an age and a time"))
    return with_fertility_measures(model, w).claim(
        "translation_ryder",
        TFRp(c + muc(c)),
        TFRc(c) * (1 - rc(c)),
        given=TFRc(c) > 0,
        note="When a cohort is at its mean age, the period total falls short of the cohort's by the rise in that mean.",
    )
