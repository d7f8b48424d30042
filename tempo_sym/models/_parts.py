"""Definitions that several models make in the same way."""

from __future__ import annotations

from sympy import Derivative, Function, Integral, exp, oo, symbols

from tempo_sym.model import Formula, Model

a, t, u = symbols("a t u")


def define(model: Model, *rows: tuple[Formula, Formula, str, str]) -> Model:
    """Add definitions, each given as its name, its value, its LaTeX and its meaning."""
    for name, value, latex, meaning in rows:
        model = model.let(name, value).notation(name if name.is_Symbol else name.func, latex, meaning)
    return model


def over_ages(integrand: Formula) -> Formula:
    """The integral over all ages `a`."""
    return Integral(integrand, (a, 0, oo))


def life_expectancy(hazard: Formula) -> Formula:
    """The life table calculation, on a hazard given at age `u`."""
    return over_ages(exp(-Integral(hazard, (u, 0, a))))


def along_cohort(surface: Formula) -> Formula:
    """The derivative of a function of `a` and `t` when both advance together."""
    return Derivative(surface, a) + Derivative(surface, t)


def with_shifted_survival(model: Model, shift: Formula) -> Model:
    """Add a survival curve that has moved to older ages by `shift` at time `t`, and its period measures."""
    S0, S, d, mu, TMR, MAD, CAL, e0p = symbols("S0 S d mu TMR MAD CAL e0p", cls=Function)
    return define(
        model.function(S0(a), "survival").notation(S0, "S_0", "baseline survival"),
        (symbols("e0"), over_ages(S0(a)), "e_0", "baseline life expectancy"),
        (S(a, t), S0(a - shift), "S", "proportion alive of the cohort at an age and a time"),
        (d(a, t), -along_cohort(S(a, t)), "d", "deaths at an age and a time, per person born"),
        (mu(a, t), d(a, t) / S(a, t), r"\mu", "force of mortality"),
        (CAL(t), over_ages(S(a, t)), r"\mathrm{CAL}", "cross-sectional average length of life"),
        (TMR(t), over_ages(d(a, t)), r"\mathrm{TMR}", "total mortality rate"),
        (MAD(t), over_ages(a * d(a, t)) / TMR(t), r"\mathrm{MAD}", "mean age at death, with constant births"),
        (e0p(t), life_expectancy(mu(u, t)), "e_0^{(p)}", "period life expectancy"),
    )


def with_fertility_measures(model: Model, last_age: Formula) -> Model:
    """Add quantum and tempo, by period and by cohort, to a model that has rates f(a, t)."""
    c, ages = symbols("c"), (a, 0, last_age)
    f, TFRc, muc, rc, TFRp, mup, rp = symbols("f TFRc muc rc TFRp mup rp", cls=Function)
    return define(
        model.notation(c, meaning="a cohort's time of birth"),
        (TFRc(c), Integral(f(a, c + a), ages), r"\mathrm{TFR}_c", "completed fertility of a cohort"),
        (muc(c), Integral(a * f(a, c + a), ages) / TFRc(c), r"\mu_c", "cohort mean age of childbearing"),
        (rc(c), Derivative(muc(c), c), "r_c", "rise in the mean age from cohort to cohort"),
        (TFRp(t), Integral(f(a, t), ages), r"\mathrm{TFR}_p", "period total fertility rate"),
        (mup(t), Integral(a * f(a, t), ages) / TFRp(t), r"\mu_p", "period mean age of childbearing"),
        (rp(t), Derivative(mup(t), t), "r_p", "rise in the mean age from year to year"),
    )
