"""The built-in models: their names, and their values on laws with known answers."""

import math

import pytest

from tempo_sym import models, numeric
from tempo_sym.errors import InputError
from tempo_sym.language import parse

EXPONENTIAL = "specialise S0(a) = exp(-a/50)"


def value_of(model, setting, quantity):
    statements = "\n".join([f"use {model}", *setting, f"value wanted: {quantity}"])
    (claim,) = parse(statements).claims
    return float(numeric.value(claim, digits=12))


@pytest.mark.parametrize("name", models.NAMES)
def test_every_name_has_a_meaning(name):
    theory = models.load(name).theory
    declared = {entry.name for entry in (*theory.parameters, *theory.functions, *theory.definitions)}
    assert declared == set(dict(theory.meanings))


@pytest.mark.parametrize("name", models.NAMES)
def test_a_models_claims_carry_its_name(name):
    assert [claim.id for claim in models.load(name).claims if not claim.id.startswith(f"{name}_")] == []


def test_an_unknown_model_is_refused_with_the_list():
    with pytest.raises(InputError, match="period_shift"):
        models.load("_parts")


@pytest.mark.parametrize(
    ("quantity", "expected"),
    [
        ("e0", 50),
        ("CAL(t)", 52),
        ("MAD(t)", 52),
        ("TMR(t)", 0.8),
        ("e0p(t)", 64.5),
        ("e0c(t)", 65),
        ("mu(9, t)", 0.016),
    ],
)
def test_period_shift_on_a_constant_hazard(quantity, expected):
    assert value_of("period_shift", [EXPONENTIAL, "assume r = 0.2, t = 10"], quantity) == pytest.approx(expected)


def test_period_shift_allows_no_shift():
    assert value_of("period_shift", [EXPONENTIAL, "assume r = 0, t = 10"], "e0c(t)") == pytest.approx(50)


def test_an_event_that_not_everyone_meets():
    setting = [EXPONENTIAL, "specialise R(t) = t**2/100", "assume t = 10, Q = 0.5"]
    assert value_of("varying_shift", setting, "TER(t)") == pytest.approx(0.5 * 0.8)
    assert value_of("varying_shift", setting, "MAE(t)") == pytest.approx(51)


def test_percentile_slope_of_improving_gompertz_mortality():
    setting = ["specialise mu(a, t) = exp(a/10 - t/50)/1000"]
    assert value_of("surface", setting, "sc(40, 0)") == pytest.approx((1 - math.exp(-0.08 * 40)) / 4)


def test_linear_shift_follows_its_lines():
    setting = ["specialise l(x) = exp(-x/50)", "specialise r(x) = x/(4*(x + 10))"]
    assert value_of("linear_shift", setting, "y(11, 8)") == pytest.approx(10)


@pytest.mark.parametrize("claim", [c for name in models.NAMES for c in models.load(name).claims], ids=lambda c: c.id)
def test_a_models_claims_hold_on_witnesses(claim):
    for link in claim.links:
        evidence = numeric.check(claim, link, digits=8, thorough=False)
        assert evidence.counterexample is None
        assert len(evidence.agreements) == 3
