"""Any surface of death rates, with Wilmoth's percentile slopes and Feeney's increments to life."""

from __future__ import annotations

from sympy import Derivative, Eq, Function, Integral, Ne, Subs, exp, symbols

from tempo_sym.model import Model
from tempo_sym.models._parts import define, over_ages

a, u, x, t, tau, p, step = symbols("a u x t tau p step")
mu, Hp, lp, phip, e0p, muc, Hc, lc, phic, Phic, e0c = symbols("mu Hp lp phip e0p muc Hc lc phic Phic e0c", cls=Function)
percentile, contour, increment, sc, rc = symbols("percentile contour increment sc rc", cls=Function)
S, CAL, MAD, phistar, mustar, rbar, direction, rp = symbols("S CAL MAD phistar mustar rbar direction rp", cls=Function)


def build() -> Model:
    model = (
        Model()
        .title("Any surface of death rates")
        .real(x, t, tau)
        .assume(x > 0)
        .notation(x, meaning="age")
        .notation(t, meaning="time")
        .notation(tau, meaning="a cohort's time of birth")
        .function(mu(x, t), "hazard")
        .notation(mu, meaning="death rate at an age and a time")
    )
    slope = sc(x, t - x)
    return (
        _with_cross_section(_with_percentiles(_with_life_tables(model)))
        .claim("surface_distribution", Phic(x, tau), 1 - lc(x, tau), note="Those who have not died are alive.")
        .claim(
            "surface_slope",
            sc(x, tau),
            Derivative(lc(x, tau), tau) / phic(x, tau),
            note="A percentile moves by the gain in survival, divided by the density of deaths.",
        )
        .claim(
            "surface_period_slope",
            rp(x, t),
            slope / (1 + slope),
            given=Ne(slope, -1),
            by="surface_slope",
            note="The pace of a percentile from year to year, in terms of its pace from cohort to cohort.",
        )
    )


def _with_life_tables(model: Model) -> Model:
    return define(
        model,
        (Hp(x, t), Integral(mu(a, t), (a, 0, x)), "H_p", "cumulative death rate of a period"),
        (lp(x, t), exp(-Hp(x, t)), r"\ell_p", "survival in a period life table"),
        (phip(x, t), -Derivative(lp(x, t), x), r"\phi_p", "density of deaths in a period life table"),
        (e0p(t), over_ages(lp(a, t)), "e_0^p", "period life expectancy"),
        (muc(x, tau), mu(x, tau + x), r"\mu_c", "death rate of a cohort"),
        (Hc(x, tau), Integral(muc(a, tau), (a, 0, x)), "H_c", "cumulative death rate of a cohort"),
        (lc(x, tau), exp(-Hc(x, tau)), r"\ell_c", "survival of a cohort"),
        (phic(x, tau), -Derivative(lc(x, tau), x), r"\phi_c", "density of deaths of a cohort"),
        (Phic(x, tau), Integral(phic(a, tau), (a, 0, x)), r"\Phi_c", "proportion dead of a cohort"),
        (e0c(tau), over_ages(lc(a, tau)), "e_0^c", "cohort life expectancy"),
    )


def _with_percentiles(model: Model) -> Model:
    # Slopes follow a percentile by its survival: at old ages the proportion dead is too near 1 to compute with.
    age, same = percentile(p, tau), contour(x, tau, u)
    model = (
        model.solve(age, Eq(1 - lc(age, tau), p), where=age >= 0)
        .notation(percentile, r"\tilde a_c", "age by which a proportion of a cohort has died")
        .solve(same, Eq(lc(same, u), lc(x, tau)), where=same >= 0)
        .notation(contour, r"\tilde x", "age at which a second cohort has the survival that a first has at an age")
    )
    return define(
        model,
        (increment(x, tau, u), same - x, r"\Lambda_c", "increment to life from the first cohort to the second"),
        (sc(x, tau), Subs(Derivative(same, u), u, tau), "s_c", "percentile slope by cohort"),
        (rc(x, tau), sc(x, tau) / (1 + sc(x, tau)), "r_c", "percentile slope by period"),
    )


def _with_cross_section(model: Model) -> Model:
    inflation, deaths, rise = 1 + sc(x, t - x), phic(a, t - a), direction(x, t, step)
    model = define(
        model,
        (S(x, t), lc(x, t - x), "S", "proportion alive of the cohort at an age and a time"),
        (CAL(t), over_ages(lc(a, t - a)), r"\mathrm{CAL}", "cross-sectional average length of life"),
        (MAD(t), over_ages(a * deaths) / over_ages(deaths), r"\mathrm{MAD}", "mean age at death, with constant births"),
        (phistar(x, t), inflation * phic(x, t - x), r"\phi^*", "adjusted density of deaths"),
        (mustar(x, t), inflation * mu(x, t), r"\mu^*", "adjusted death rate"),
        (rbar(t), over_ages(rc(a, t - a) * phistar(a, t)), r"\bar r_c", "mean percentile slope by period"),
    )
    model = model.solve(rise, Eq(Derivative(S(x, t), x) * rise + Derivative(S(x, t), t) * step, 0))
    return define(
        model.notation(step, r"\delta").notation(
            direction, r"\lambda_p^1", "step in age that keeps survival constant over a step in time"
        ),
        (rp(x, t), direction(x, t, 1), "r_p", "slope of a contour of survival by period"),
    )
