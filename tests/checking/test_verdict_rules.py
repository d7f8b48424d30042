"""How the search's and the numbers' answers are weighed, with both scripted (see stand_ins.py)."""

import pytest

pytestmark = pytest.mark.usefixtures("scripted")


def claims(*names):
    return "real x\n" + "".join(f"claim {name}: x = x {rest}\n" for name, _, rest in (n.partition(" ") for n in names))


@pytest.mark.parametrize(
    ("name", "verdict", "status"),
    [
        ("proves_agrees", "proved", 0),
        ("proves_empty", "proved", 0),
        ("proves_refutes", "conflict", 70),
        ("proves_undefined", "conflict", 70),
        ("assumes_agrees", "conditional", 3),
        ("assumes_guarded", "conditional", 3),
        ("assumes_unmet", "numeric", 3),
        ("assumes_undefined", "unknown", 3),
        ("assumes_empty", "unknown", 3),
        ("assumes_refutes", "refuted", 1),
        ("assumes_hunted", "refuted", 1),
        ("stuck_agrees", "numeric", 3),
        ("stuck_refutes", "refuted", 1),
        ("stuck_hunted", "refuted", 1),
        ("stuck_undefined", "unknown", 3),
        ("stuck_empty", "unknown", 3),
    ],
)
def test_verdict_and_exit_status(check, name, verdict, status):
    result = check(claims(name), "--json")
    assert (result.verdicts[name], result.status) == (verdict, status)


@pytest.mark.parametrize(
    ("name", "status"), [("stuck_refutes", 0), ("proves_agrees", 1), ("stuck_empty", 1), ("proves_refutes", 70)]
)
def test_an_expected_refutation_must_come(check, name, status):
    assert check(claims(f"{name} expect refuted")).status == status


def test_a_refutation_outranks_what_is_unsettled(check):
    assert check(claims("stuck_agrees", "stuck_refutes", "proves_agrees")).status == 1


def test_a_conflict_is_loud_even_in_a_lemma_that_was_not_asked_for(check):
    result = check(claims("proves_refutes", "cites_agrees by proves_refutes"), "--only", "cites_agrees", "--json")
    assert (result.status, result.verdicts) == (70, {"cites_agrees": "numeric"})
    assert "CONFLICT in proves_refutes" in result.err


def test_each_verdict_comes_with_what_the_user_needs_next(check):
    found = check(claims("proves_empty", "assumes_refutes", "stuck_agrees"), "--json").claims
    assert "no witness" in found["proves_empty"]["reason"]
    assert found["assumes_refutes"]["conditions"] == ["x > 0"]
    assert found["assumes_refutes"]["steps"] == []
    assert found["assumes_refutes"]["links"][0]["repairs"] == ["change the sign"]
    assert found["stuck_agrees"]["residual"] == "x - x"


@pytest.mark.parametrize("lemma", ["stuck_agrees", "assumes_agrees", "stuck_refutes", "stuck_empty"])
def test_only_a_proved_claim_is_a_lemma(check, lemma):
    assert check(claims(lemma, f"cites_agrees by {lemma}"), "--json").verdicts["cites_agrees"] == "numeric"


@pytest.mark.parametrize("hint", ["by proves_agrees", ""])
def test_lemmas_are_checked_even_when_not_listed(check, hint):
    found = check(claims("proves_agrees", f"cites_agrees {hint}"), "--only", "cites_agrees", "--json").claims
    assert [(claim["verdict"], claim["cites"]) for claim in found.values()] == [("proved", ["proves_agrees"])]


def test_a_proof_that_replaces_a_conditional_one_is_checked_without_the_conditions(check):
    found = check(claims("proves_agrees", "hopes_agrees", "hopes_guarded"), "--json")
    assert list(found.verdicts.values()) == ["proved", "proved", "conflict"]


def test_a_long_line_of_citations_needs_no_deep_recursion(check):
    names = [f"cites_agrees_{index} by cites_agrees_{index - 1}" for index in range(1, 300)]
    text = claims("proves_agrees", "cites_agrees_0 by proves_agrees", *names)
    assert check(text, "--only", "cites_agrees_299", "--json").verdicts == {"cites_agrees_299": "proved"}


def test_either_part_settles_a_claim_when_the_other_never_returns(check):
    found = check(claims("proves_hangs", "hangs_refutes", "hangs_hunted", "hangs_hangs"), "--timeout", 3, "--json")
    assert list(found.verdicts.values()) == ["proved", "refuted", "refuted", "unknown"]
    assert found.claims["proves_hangs"]["reason"] == "not checked numerically: the numeric check ran out of time"
    assert "the search ran out of time" in found.claims["hangs_hangs"]["reason"]


def test_a_worker_that_fails_costs_only_its_own_claim(check):
    found = check(claims("dies_empty", "swells_empty", "fails_agrees", "proves_agrees"), "--json").claims
    assert [claim["verdict"] for claim in found.values()] == ["unknown", "unknown", "numeric", "proved"]
    assert "worker process died" in found["dies_empty"]["reason"]
    assert "out of memory" in found["swells_empty"]["reason"]
    assert "internal error (KeyError" in found["fails_agrees"]["reason"]
