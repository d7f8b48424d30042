"""A schedule of cumulative fertility that moves along age at a constant pace."""

from __future__ import annotations

from sympy import Function, Integral, oo, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import along_cohort, define, with_fertility_measures

a, u, r, t, c, a0, a1, TFR0, mu0 = symbols("a u r t c a0 a1 TFR0 mu0")
f0, F0, F, f, TFRp, mup, TFRc, muc, rc = symbols("f0 F0 F f TFRp mup TFRc muc rc", cls=Function)


def build() -> Model:
    model = (
        Model()
        .title("A fertility schedule that shifts at a constant pace")
        .real(r, t, c, a0, a1)
        # The last two keep childbearing at positive ages, in the period and in the cohort.
        .assume(a0 > 0, a0 < a1, r < 1, a0 + r * t > 0, a0 + r * c > 0)
        .notation(r, meaning="pace of the shift, in years a year")
        .notation(t, meaning="time since the shift began")
        .notation(a0, "a_0", "first age of childbearing in the baseline")
        .notation(a1, "a_1", "last age of childbearing in the baseline")
        .function(f0(a), "schedule", support=(a0, a1))
        .notation(f0, "f_0", "baseline fertility rate")
    )
    model = define(
        model,
        (F0(a), Integral(f0(u), (u, 0, a)), "F_0", "baseline cumulative fertility"),
        (TFR0, Integral(f0(a), (a, a0, a1)), r"\mathrm{TFR}_0", "baseline total fertility rate"),
        (mu0, Integral(a * f0(a), (a, a0, a1)) / TFR0, r"\mu_0", "baseline mean age of childbearing"),
        (F(a, t), F0(a - r * t), "F", "cumulative fertility of the cohort at an age and a time"),
        (f(a, t), along_cohort(F(a, t)), "f", "fertility rate at an age and a time"),
    )
    return (
        with_fertility_measures(model, oo)
        .claim("fertility_shift_period_quantum", TFRp(t), (1 - r) * TFR0, note="A delay deflates period fertility.")
        .claim("fertility_shift_period_tempo", mup(t), mu0 + r * t, note="The period mean age moves with the shift.")
        .claim("fertility_shift_cohort_quantum", TFRc(c), TFR0, note="No cohort's family size changes.")
        .claim(
            "fertility_shift_cohort_tempo",
            muc(c),
            (mu0 + r * c) / (1 - r),
            note="A cohort's schedule is both moved and stretched.",
        )
        .claim(
            "fertility_shift_cohort_pace",
            rc(c),
            r / (1 - r),
            by="fertility_shift_cohort_tempo",
            note="The pace from cohort to cohort, in terms of the pace from year to year.",
        )
    )
