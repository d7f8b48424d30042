"""Claims from the rest of demography and actuarial mathematics, stated with no hints. The labels are model-labelled."""

from pathlib import Path

import pytest

from tempo_sym import Model, check

HERE = Path(__file__).resolve().parent
EXAMPLES = sorted((HERE.parents[1] / "examples").glob("*.tempo"))
FILES = [*sorted(HERE.glob("*.tempo")), *EXAMPLES]

# True claims for which the search finds no proof, as "file.id". One that gets a proof must leave the list.
NOT_YET_PROVED = []


def claims_in(path):
    return {f"{path.stem}.{claim.id}": claim for claim in Model.load(path).document.claims}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_true_claims_are_proved_and_false_ones_refuted(path):
    results = check(path)
    wrong = {}
    for name, claim in claims_in(path).items():
        if claim.expected:
            allowed = {"refuted"}
        elif name in NOT_YET_PROVED:
            allowed = {"conditional", "numeric", "unknown"}
        else:
            allowed = {"proved"}
        if results[claim.id].verdict not in allowed:
            wrong[name] = results[claim.id].verdict
    assert results and not wrong


def test_the_claims_have_no_hints_and_few_are_excused():
    claims = {name: claim for path in FILES for name, claim in claims_in(path).items()}
    true = {name for name, claim in claims.items() if not claim.expected}
    assert not [name for name, claim in claims.items() if claim.cites]
    assert set(NOT_YET_PROVED) <= true
    assert len(NOT_YET_PROVED) <= len(true) / 10


def test_no_example_is_excused():
    assert EXAMPLES
    assert not set(NOT_YET_PROVED) & {name for path in EXAMPLES for name in claims_in(path)}
