"""Gompertz mortality that improves at a constant rate, with five measures of longevity, and stretched."""

from __future__ import annotations

from sympy import Derivative, Eq, Function, Integral, exp, expint, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import define, life_expectancy, over_ages

a, u, x, t, c, alpha, beta, rho, r = symbols("a u x t c alpha beta rho r")
mu, lc, e0p, e0c, CAL, e0star, LCLE, ACLE = symbols("mu lc e0p e0c CAL e0star LCLE ACLE", cls=Function)
S0, Sdag, mudag = symbols("S0 Sdag mudag", cls=Function)


def build() -> Model:
    model = (
        Model()
        .title("Gompertz mortality, improving or stretched")
        .real(alpha, beta, rho, r, x, t)
        .assume(alpha > 0, rho >= 0, rho < beta, r >= 0, r < 1, x > 0)
        .notation(alpha, meaning="death rate at age 0 and time 0")
        .notation(beta, meaning="relative rise of the rate with age")
        .notation(rho, meaning="relative fall of the rate with time")
        .notation(r, meaning="a pace of delay, in years a year")
        .notation(x, meaning="age")
        .notation(t, meaning="time")
    )
    adjusted = mu(u, t) / (1 - Derivative(CAL(t), t))
    model = define(
        model,
        (mu(a, t), alpha * exp(beta * a) * exp(-rho * t), r"\mu", "force of mortality"),
        (lc(a, c), exp(-Integral(mu(u, c + u), (u, 0, a))), "p_c", "survival of the cohort born at a time"),
        (e0p(t), life_expectancy(mu(u, t)), "e_0", "period life expectancy"),
        (e0c(c), over_ages(lc(a, c)), "e_0^c", "cohort life expectancy"),
        (CAL(t), over_ages(lc(a, t - a)), r"\mathrm{CAL}", "cross-sectional average length of life"),
        (e0star(t), life_expectancy(adjusted), "e_0^*", "life expectancy adjusted by the rise in CAL"),
        (ACLE(t), over_ages(lc(a, t - a) * e0c(t - a)) / CAL(t), r"\mathrm{ACLE}", "average cohort life expectancy"),
        (S0(a), exp(-Integral(mu(u, 0), (u, 0, a))), "S_0", "period survival at time 0"),
        (Sdag(a), S0(a * (1 - r)), r"S^\dagger", "stretched survival"),
        (mudag(a), -Derivative(Sdag(a), a) / Sdag(a), r"\mu^\dagger", "stretched force of mortality"),
    )
    level = mu(0, t) / beta
    return (
        model.solve(LCLE(t), Eq(LCLE(t), e0c(t - LCLE(t))), where=LCLE(t) >= 0)
        .notation(LCLE, r"\mathrm{LCLE}", "life expectancy of the cohort now at its mean age at death")
        .claim(
            "gompertz_expectancy",
            e0p(t),
            exp(level) * expint(1, level) / beta,
            note="Period life expectancy, in terms of the exponential integral.",
        )
        .claim(
            "gompertz_stretched",
            mudag(x),
            alpha * (1 - r) * exp(beta * (1 - r) * x),
            note="Stretching multiplies both the level and the slope by `1 - r`.",
        )
    )
