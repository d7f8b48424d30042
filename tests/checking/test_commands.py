"""The commands, on the real engine."""

import json

import pytest

SURVIVAL = """real r
function S(a): survival
assume 0 < r < 1
let e0 = Integral(S(a), (a, 0, oo))
"""
STRETCHED = "Integral(S(a*(1 - r)), (a, 0, oo))"


def test_json_of_a_proof(check):
    result = check(SURVIVAL + f"claim stretched: {STRETCHED} = e0/(1 - r)\n", "--json", "--digits", 35)
    claim = result.claims["stretched"]
    assert (result.status, result.err, json.loads(result.out)["format"]) == (0, "", 1)
    assert (claim["verdict"], claim["statement"]) == ("proved", f"{STRETCHED} = e0/(1 - r)")
    assert claim["steps"]
    assert all(step["rule"] and step["result"] and step["why"] for step in claim["steps"])
    assert len({check["family"] for check in claim["checks"]}) >= 3
    assert all(check["digits"] >= 35 and "S(a) = " in check["witness"] for check in claim["checks"])
    assert "r < 1" in " ".join(claim["assumptions"])
    assert [claim[key] for key in ("conditions", "counterexample", "result", "value")] == [[], None, None, None]


def test_a_chain_names_the_link_that_breaks(check):
    text = SURVIVAL + f"claim chain: {STRETCHED} = e0/(1 - r) = e0\n"
    result = check(text, "--json")
    claim = result.claims["chain"]
    assert result.status == 1
    assert [link["verdict"] for link in claim["links"]] == ["proved", "refuted"]
    assert claim["counterexample"]["link"] == 2
    assert float(claim["counterexample"]["left"]) > float(claim["counterexample"]["right"])
    shown = check(text).out
    for words in ("link 2 of 2, refuted", "witness: S(a) = ", "left side", "repair"):
        assert words in shown
    right = shown.partition("right side: ")[2].split()[0]
    assert len(right) < 12
    assert float(right) == pytest.approx(float(claim["counterexample"]["right"]), rel=1e-7)


def test_one_line_a_proof_and_steps_on_request(check):
    text = SURVIVAL + f"claim stretched: {STRETCHED} = e0/(1 - r)\n"
    line, summary = check(text).out.splitlines()
    assert line.startswith("proved      stretched: ∫")
    assert "r < 1" in line.partition("[uses")[2]
    assert summary == "1 proved"
    assert check(text, "--steps").out.count("\n            = ") >= 1


def test_a_step_names_the_claim_that_it_cites(check):
    text = SURVIVAL + f"claim first: {STRETCHED} = e0/(1 - r)\nclaim second: (1 - r)*{STRETCHED} = e0 by first\n"
    assert "  by first" in check(text, "--steps", "--only", "second").out


def test_the_output_does_not_depend_on_the_number_of_jobs(check):
    text = SURVIVAL + "".join(
        f"claim c{n}: Integral({n}*S(a*(1 - r)), (a, 0, oo)) = {n // 2 * 2}*e0/(1 - r)\n" for n in range(2, 6)
    )
    alone, together = (check(text, "--json", "--no-cache", "--jobs", jobs) for jobs in (1, 3))
    assert alone == together
    assert list(alone.verdicts.values()) == ["proved", "refuted"] * 2


def test_a_derived_result_is_checked_and_can_be_cited(check):
    result = check(SURVIVAL + f"derive d: {STRETCHED} in terms of e0, r\nclaim c: {STRETCHED} > e0 by d\n", "--json")
    assert result.verdicts == {"d": "proved", "c": "proved"}
    assert result.claims["d"]["result"] == "e0/(1 - r)"
    assert result.claims["d"]["checks"]


def test_a_result_that_does_not_exist_is_unknown(check):
    result = check(SURVIVAL + "derive d: e0 in terms of r\n", "--json")
    assert (result.status, result.verdicts, result.claims["d"]["result"]) == (3, {"d": "unknown"}, None)


@pytest.mark.parametrize(
    ("statement", "verdict", "status"),
    [
        ("pi = 3.14", "reproduced", 0),
        ("pi = 3.141", "differs", 1),
        ("pi = 3.141 within 0.001", "reproduced", 0),
        ("pi = 3.141 expect differs", "differs", 0),
        ("pi = 3.142 expect differs", "reproduced", 1),
        ("-pi = -3.1416", "reproduced", 0),
        ("pi/1000 = 3.14e-3", "reproduced", 0),
        ("1/4 = 0.2", "reproduced", 0),
        ("1/4 + 1/10**20 = 0.2", "differs", 1),
        ("1/4 = 0.25 within 0", "reproduced", 0),
        ("1/1000 = 0.00", "reproduced", 0),
    ],
)
def test_printed_numbers(check, statement, verdict, status):
    result = check(f"printed p: {statement}\n", "--json")
    assert (result.verdicts["p"], result.status) == (verdict, status)


def test_value_has_the_digits_asked_for(check):
    result = check("value v: 4*atan(1)\n", "--json", "--digits", 12)
    assert (result.status, result.claims["v"]["value"]) == (0, "3.14159265359")


def test_a_value_that_diverges_is_unknown_and_the_others_finish(check):
    result = check("value v: Integral(1/u, (u, 1, oo))\nvalue w: 2\n", "--json")
    assert (result.status, result.verdicts) == (3, {"v": "unknown", "w": "value"})
    assert "no value" in result.claims["v"]["reason"]


def test_only_selects_the_parts_of_an_id(check):
    text = "".join(f"value {name}: 1\n" for name in ("W1", "W11__a", "W11__b", "W11_c"))
    assert list(check(text, "--json", "--only", "W11").claims) == ["W11__a", "W11__b"]
    assert list(check(text, "--json", "--only", "W11__b", "W1").claims) == ["W1", "W11__b"]


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("real r\nassume r > 1\n\nassume r < 0\nclaim c: r = 7\n", [], ["contradict", "r > 1", ":2)", "r < 0", ":4)"]),
        ("real r\nassume r > 1\nclaim c: r = 7 if r < 0\n", [], ["contradict", ":2)", ":3)"]),
        ("real r\nassume r > 1, r < 0\n", [], ["contradict"]),
        (SURVIVAL + "assume S(1) = 2\nclaim c: r = 7\n", [], ["S(1) = 2", "survival", ":5"]),
        (SURVIVAL + "specialise S(a) = exp(a)\nclaim c: e0 = 1\n", [], [":5", "survival"]),
        ("real r\nvalue v: r\n", [], [":2", "r is still free"]),
        ("claim c: x = 1\n", [], [":1", "^"]),
        ("value pie: pi\n", ["--only", "pi"], ["no claim pi", "Did you mean pie?"]),
        ("value v: 1\n", ["--digits", 0], ["digits"]),
        ("value v: 1\n", ["--timeout", "nan"], ["timeout"]),
        ("value v: 1\n", ["--jobs", 0], ["jobs"]),
        ("value v: 1\n", ["--proofs", "."], ["folder"]),
        ("value v: 1\n", ["--proofs", "mine.tempo"], ["overwritten"]),
    ],
)
def test_bad_input(check, text, flags, words):
    result = check(text, *flags)
    assert (result.status, result.out) == (2, "")
    assert [word for word in words if word not in result.err] == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check"], "--papers"),
        (["check", "absent.tempo"], "absent.tempo"),
        (["models", "period_shfit"], "period_shift"),
        (["verify", "1 = 1", "--model", "period_shfit"], "period_shift"),
        (["verify", "1 = 1", "--model", "period-shift"], "Did you mean period_shift?"),
        (["verify", "1 = 1", "--model", "absent.tempo"], "cannot read"),
        (["verify", "e0 + rt = 1", "--model", "period_shift"], "Did you mean r*t?"),
        (["verify", "1 + x = 1"], "\n    1 + x = 1\n        ^\nIf x is a new variable, add --real x"),
        (["verify", "x = y", "--real", "x"], "--real y"),
        (["derive", "x", "--real", "x", "--assume", "g(x) > 0"], "--assume: g is not declared\n    g(x) > 0\n    ^"),
        (["verify", "CALL(t) = 1", "--model", "period_shift"], "CAL"),
        (["report", "--papers", "-o", "out.docx"], ".pdf or .tex"),
        (["report", "--papers", "-o", "out.pdf", "--data", "absent"], "no such folder"),
    ],
)
def test_bad_arguments(run, arguments, words):
    result = run(*arguments)
    assert result.status == 2
    assert words in result.err


def test_an_assumption_turns_a_refutation_into_a_proof(run):
    arguments = ["verify", "e0c(t) = CAL(t)", "--model", "period_shift"]
    assert run(*arguments).status == 1
    result = run(*arguments, "--assume", "r = 0")
    assert result.status == 0
    assert "r = 0" in result.out.partition("[uses")[2]


def test_a_statement_about_a_free_age(run):
    arguments = ["verify", "mu(x, t) = (1 - r)*mu0(x - r*t)", "--model", "period_shift", "--real", "x"]
    assert run(*arguments, "--assume", "x > r*t").status == 0
    assert run("verify", "(a + b)^2 = a^2 + b^2", "--real", "a,b").status == 1


def test_derive_in_a_model_of_the_users_own(run, tmp_path):
    model = tmp_path / "mine.tempo"
    model.write_text(SURVIVAL)
    result = run("derive", STRETCHED, "--model", model, "--in-terms-of", "e0,r", "--json")
    assert (result.status, result.claims["derive"]["result"]) == (0, "e0/(1 - r)")


def test_models(run):
    assert {"period_shift", "gompertz", "surface"} <= {line.split()[0] for line in run("models").out.splitlines()}
    shown = run("models", "period_shift").out
    for words in ("function S0(a): survival", "let CAL(t) = ", "t >= 0"):
        assert words in shown
    assert max(len(line) for line in shown.splitlines() if line.startswith("#")) <= 80


def test_report_and_fragment(run, tmp_path):
    claims, tex, results = tmp_path / "claims.tempo", tmp_path / "out" / "r.tex", tmp_path / "results.json"
    claims.write_text(SURVIVAL + f"claim stretched: {STRETCHED} = e0/(1 - r)\nclaim wrong: e0 = 1\n")
    assert run("report", claims, "-o", tex, "--results", results).status == 1
    assert "\\begin{document}" in tex.read_text(encoding="utf-8")
    assert results.read_text() == run("check", claims, "--json").out
    assert run("report", claims, "-o", tex, "--fragment", "stretched").status == 0
    assert "\\int" in tex.read_text(encoding="utf-8")
    assert "\\begin{document}" not in tex.read_text(encoding="utf-8")
