"""Wilmoth's linear shift turned around: the cohort percentiles move on straight lines."""

from __future__ import annotations

from sympy import Derivative, Eq, Function, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import define

u, x, t, tau, m, n = symbols("u x t tau m n")
lstar, s, z, r, phistar, mustar = symbols("lstar s z r phistar mustar", cls=Function)
lc, Phic, phic, muc, mu = symbols("lc Phic phic muc mu", cls=Function)


def build() -> Model:
    line = z(x, tau)
    uncrossed = 1 + s(u) + Derivative(s(u), u) * (tau + u) > 0
    model = (
        Model()
        .title("A linear shift of cohort percentiles")
        .real(x, tau, m, n)
        .function(lstar(x), "survival")
        .function(s(x))
        .assume(x > 0, m > 0, m < 1, n > 0, Eq(s(0), 0))
        .assume_for_all(u, s(u) >= -m, s(u) <= n, uncrossed, where=u >= 0)
        .solve(line, Eq(x, line + s(line) * (tau + line)), where=line >= 0)
        .notation(x, meaning="age")
        .notation(tau, meaning="time of birth of a cohort for which no two lines cross")
        .notation(m, meaning="bound on the slopes below 0")
        .notation(n, meaning="bound on the slopes above 0")
        .notation(lstar, r"\ell^*", "cross-section of cohort survival at time 0")
        .notation(s, meaning="slope by cohort of the percentile that is at an age at time 0")
        .notation(z, meaning="the line on which a cohort stands at an age")
    )
    return define(
        model,
        (r(x), s(x) / (1 + s(x)), "r", "slope of a line by period"),
        (phistar(x), -Derivative(lstar(x), x), r"\phi^*", "adjusted density of deaths at time 0"),
        (mustar(x), phistar(x) / lstar(x), r"\mu^*", "adjusted death rate at time 0"),
        (lc(x, tau), lstar(line), r"\ell_c", "survival of a cohort"),
        (Phic(x, tau), 1 - lc(x, tau), r"\Phi_c", "proportion dead of a cohort"),
        (phic(x, tau), Derivative(Phic(x, tau), x), r"\phi_c", "density of deaths of a cohort"),
        (muc(x, tau), phic(x, tau) / lc(x, tau), r"\mu_c", "death rate of a cohort"),
        (mu(x, t), muc(x, t - x), r"\mu_p", "death rate at an age and a time"),
    )
