"""The constant shape model of Bongaarts and Feeney: any course of the shift, for deaths and for other events."""

from __future__ import annotations

from sympy import Derivative, Function, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import along_cohort, define, life_expectancy, over_ages, with_shifted_survival

a, u, t, Q, e0 = symbols("a u t Q e0")
R, S, mu, CAL, TMR, MAD, rp, e0star = symbols("R S mu CAL TMR MAD rp e0star", cls=Function)
p, events, risk, TER, MAE, re = symbols("p events risk TER MAE re", cls=Function)


def build() -> Model:
    pace = Derivative(R(t), t)
    model = (
        Model()
        .title("A survival curve that shifts by any amount over time")
        .real(t, Q)
        .function(R(t))
        .assume(R(t) > 0, pace < 1, Q > 0, Q <= 1)
        .notation(t, meaning="time")
        .notation(R, meaning="amount of the shift, which is also the first age with deaths or events")
        .notation(Q, meaning="proportion who ever meet an event other than death")
    )
    model = define(
        with_shifted_survival(model, R(t)),
        (rp(t), Derivative(MAD(t), t), "r_p", "rise in the period mean age at death"),
        (e0star(t), life_expectancy(mu(u, t) / (1 - rp(t))), "e_0^*", "tempo-adjusted life expectancy"),
        (p(a, t), 1 - Q + Q * S(a, t), "p", "proportion of a cohort who have not met the event"),
        (events(a, t), -along_cohort(p(a, t)), "d_E", "rate of the second kind, among all"),
        (risk(a, t), events(a, t) / p(a, t), r"\mu_E", "rate of the first kind, among those still exposed"),
        (TER(t), over_ages(events(a, t)), r"\mathrm{TER}", "total event rate"),
        (MAE(t), over_ages(a * events(a, t)) / TER(t), r"\mathrm{MAE}", "period mean age at the event"),
        (re(t), Derivative(MAE(t), t), "r_E", "rise in the period mean age at the event"),
    )
    return (
        model.claim("varying_shift_cal", CAL(t), e0 + R(t), note="CAL follows the shift.")
        .claim("varying_shift_tmr", TMR(t), 1 - pace, note="The deaths missing from a period are the shift's pace.")
        .claim("varying_shift_mad", MAD(t), e0 + R(t), note="The mean age at death follows the shift.")
        .claim(
            "varying_shift_pace",
            rp(t),
            pace,
            by="varying_shift_mad",
            note="The mean age at death rises at the pace of the shift.",
        )
        .claim(
            "varying_shift_adjusted",
            e0star(t),
            life_expectancy(mu(u, t) / (1 - pace)),
            CAL(t),
            by="varying_shift_pace",
            note="The tempo-adjusted life expectancy is CAL.",
        )
        .claim("varying_shift_event_pace", re(t), pace, note="The mean age measures the pace whatever the quantum.")
    )
