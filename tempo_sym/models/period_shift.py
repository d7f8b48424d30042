"""The mortality model of Bongaarts and Feeney, with a constant pace."""

from __future__ import annotations

from sympy import Derivative, Function, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import define, over_ages, with_shifted_survival

a, r, t, e0 = symbols("a r t e0")
S0, d0, mu0, S, CAL, TMR, MAD, e0c = symbols("S0 d0 mu0 S CAL TMR MAD e0c", cls=Function)


def build() -> Model:
    model = (
        Model()
        .title("A survival curve that shifts at a constant pace")
        .real(r, t)
        .assume(r >= 0, r < 1, t >= 0)
        .notation(r, meaning="pace of the shift, in years a year")
        .notation(t, meaning="time since the shift began")
    )
    model = define(
        with_shifted_survival(model, r * t),
        (e0c(t), over_ages(S(a, t + a)), "e_0^{(c)}", "life expectancy of the cohort born at a time"),
        (d0(a), -Derivative(S0(a), a), "d_0", "baseline density of deaths"),
        (mu0(a), d0(a) / S0(a), r"\mu_0", "baseline force of mortality"),
    )
    return (
        model.claim("period_shift_cal", CAL(t), e0 + r * t, note="CAL rises with the shift.")
        .claim("period_shift_tmr", TMR(t), 1 - r, note="The share `r` of a period's deaths is put off.")
        .claim("period_shift_mad", MAD(t), e0 + r * t, note="The mean age at death rises with the shift.")
        .claim(
            "period_shift_cohort",
            e0c(t),
            (e0 + r * t) / (1 - r),
            note="A cohort's survival curve is both moved and stretched.",
        )
        .claim(
            "period_shift_cohort_pace",
            Derivative(e0c(t), t),
            r / (1 - r),
            given=t > 0,
            by="period_shift_cohort",
            note="The pace from cohort to cohort, in terms of the pace from year to year.",
        )
    )
