"""What is done again, and what is not."""

import shutil

import pytest

CLAIMS = """real x
claim proves_agrees_a: x = x
claim proves_agrees_b: x + 1 = 1 + x
claim cites_agrees_hint: x + 2 = 2 + x by proves_agrees_b
claim cites_agrees_found: x + 3 = 3 + x
claim stuck_refutes: x = x + 4
"""
ALL = {line.split()[1].rstrip(":") for line in CLAIMS.splitlines()[1:]}


@pytest.fixture
def first(check, scripted):
    result = check(CLAIMS, "--json")
    assert scripted() == ALL
    return result


def test_a_second_run_does_no_work_and_says_the_same(check, scripted, first):
    assert check("# a comment moves every line\n" + CLAIMS, "--json", "--jobs", 1, "--timeout", 99) == first
    assert scripted() == set()


@pytest.mark.parametrize(
    ("old", "new", "redone"),
    [
        ("1 + x", "1 + x + 0*x", {"proves_agrees_b", "cites_agrees_hint"}),
        ("x = x\n", "x = x if x > 0\n", {"proves_agrees_a", "cites_agrees_found"}),
        ("x + 4", "x + 5", {"stuck_refutes"}),
        ("real x\n", "real x\nassume x > 0\n", ALL),
    ],
)
def test_an_edit_redoes_the_claim_and_those_that_rest_on_it(check, scripted, first, old, new, redone):
    check(CLAIMS.replace(old, new))
    assert scripted() == redone


@pytest.mark.parametrize("flags", [["--seed", 1], ["--digits", 20], ["--no-cache"]])
def test_other_options_redo_everything(check, scripted, first, flags):
    check(CLAIMS, *flags)
    assert scripted() == ALL


def test_a_cached_proof_goes_with_its_lemma(check, scripted, first):
    without_lemmas = "real x\nclaim cites_agrees_found: x + 3 = 3 + x\n"
    assert check(without_lemmas, "--json").verdicts == {"cites_agrees_found": "numeric"}


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[: len(own) // 2],
        lambda own, other: own.replace(b'"refuted"', b'"proved"').replace(b"scripted", b"altered"),
        lambda own, other: other,
    ],
    ids=["emptied", "cut", "altered", "misplaced"],
)
def test_a_damaged_cache_changes_nothing(check, scripted, first, tmp_path, damage):
    entries = {path: path.read_bytes() for path in sorted((tmp_path / "cache").glob("*/*"))}
    contents = list(entries.values())
    for path, own, other in zip(entries, contents, contents[1:] + contents[:1], strict=True):
        path.write_bytes(damage(own, other))
    assert check(CLAIMS, "--json") == first
    assert scripted() == ALL


def test_a_cache_that_cannot_be_written_changes_nothing(check, first, tmp_path):
    shutil.rmtree(tmp_path / "cache")
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert check(CLAIMS, "--json") == first


def test_what_ran_out_of_time_is_not_kept(check, scripted):
    for _ in range(2):
        check("real x\nclaim hangs_agrees: x = x\n", "--timeout", 1)
        assert scripted() == {"hangs_agrees"}


def test_a_proof_from_earlier_claims_is_kept_even_if_the_first_search_ran_out_of_time(check, scripted):
    text = "real x\nclaim proves_agrees: x = x\nclaim lingers_agrees: x = x\n"
    for worked_on in ({"proves_agrees", "lingers_agrees"}, set()):
        assert check(text, "--timeout", 2).status == 0
        assert scripted() == worked_on
