"""A claim and its theory in a file of proofs. The kernel reads terms and a person reads text, so both must agree."""

from __future__ import annotations

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from tempo_sym.checking.output import statement
from tempo_sym.errors import InputError
from tempo_sym.language import parse, show
from tempo_sym.theory import codec
from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Claim, Document
from tempo_sym.theory.model import LIFT, PROMISES, Assumption, Definition, Function, Law, Theory, declared_name
from tempo_sym.theory.terms import Term, Variable


class Mismatch(Exception):
    """A saved claim is at odds with itself or with its file."""


def write_formula(term: Term, theory: Theory) -> dict[str, Any]:
    return {"text": show(term, theory), "term": codec.encode(term)}


def read_formula(saved: Any, theory: Theory) -> Term:
    term = codec.decode(saved["term"])
    if saved["text"] != show(term, theory) and not _reads_as(saved["text"], term, theory):
        raise Mismatch(f"its text says {saved['text']}, but its terms say {show(term, theory)}")
    return term


def _reads_as(text: str, term: Term, theory: Theory) -> bool:
    """Another version's printer may have spelled the same term in another way."""
    free = tuple(tm.free_variables(term) - set(theory.parameters))
    base = Document("", (), replace(theory, parameters=(*theory.parameters, *free), assumptions=()))

    def meaning(spelling: str) -> Term:
        if isinstance(term, tm.Compare | tm.AllOf | tm.AnyOf | tm.ForAll):
            return tm.all_of(*(each.prop for each in parse(f"assume {spelling}", base=base).theory.assumptions))
        (claim,) = parse(f"claim saved: 0 = {spelling}", base=base).claims
        return tm.all_of(*claim.links, *claim.hypotheses)

    try:
        return text.isprintable() and "#" not in text and tm.same(meaning(text), meaning(show(term, theory)))
    except InputError:
        return False


def _names(variables: tuple[Variable, ...]) -> list[str]:
    return [variable.name for variable in variables]


def _variables(names: list[str]) -> tuple[Variable, ...]:
    if len(set(names)) < len(names):
        raise Mismatch("a variable is listed twice")
    return tuple(map(tm.variable, names))


def _write_theory(theory: Theory) -> dict[str, Any]:
    def formula(term: Term) -> dict[str, Any]:
        return write_formula(term, theory)

    def function(entry: Function) -> dict[str, Any]:
        support = list(map(formula, entry.support))
        return {"name": entry.name, "parameters": _names(entry.parameters), "kind": entry.kind, "support": support}

    def definition(entry: Definition) -> dict[str, Any]:
        saved = {"name": entry.name, "parameters": _names(entry.parameters), "body": formula(entry.body)}
        if entry.unknown is None:
            return saved
        return {**saved, "unknown": entry.unknown.name, "where": list(map(formula, tm.conjuncts(entry.where)))}

    return {
        "parameters": _names(theory.parameters),
        "functions": list(map(function, theory.functions)),
        "definitions": list(map(definition, theory.definitions)),
        "laws": [
            {"function": function(law.function), "parameters": _names(law.parameters), "body": formula(law.body)}
            for law in theory.laws
        ],
        "assumptions": [formula(assumption.prop) for assumption in theory.assumptions],
    }


def _read_theory(saved: Any, printed_in: Theory | None) -> Theory:
    """The text of a formula depends on the theory, so it is compared on a second reading, `printed_in` the first."""

    def formula(entry: Any) -> Term:
        return read_formula(entry, printed_in) if printed_in else codec.decode(entry["term"])

    def function(entry: Any) -> Function:
        if entry["kind"] not in PROMISES:
            raise Mismatch(f"there is no kind of function called {entry['kind']}")
        support = tuple(map(formula, entry["support"]))
        if len(support) != 2 * (entry["kind"] == "schedule") or not tm.ENDLESS.isdisjoint(support):
            raise Mismatch("a schedule has two finite ends, and no other function has any")
        return Function(entry["name"], _variables(entry["parameters"]), entry["kind"], support)

    def definition(entry: Any) -> Definition:
        unknown = tm.variable(entry["unknown"]) if "unknown" in entry else None
        where = tm.all_of(*map(formula, entry.get("where", ())))
        return Definition(entry["name"], _variables(entry["parameters"]), formula(entry["body"]), unknown, where)

    def law(entry: Any) -> Law:
        return Law(function(entry["function"]), _variables(entry["parameters"]), formula(entry["body"]))

    return Theory(
        _variables(saved["parameters"]),
        tuple(map(function, saved["functions"])),
        tuple(map(definition, saved["definitions"])),
        tuple(Assumption(formula(entry)) for entry in saved["assumptions"]),
        tuple(map(law, saved["laws"])),
    )


def _refuse_circles(theory: Theory) -> None:
    """No claim file can define a name twice or by itself, and from either anything would follow."""
    bodies = [(entry.name, tm.AllOf(*entry.support)) for entry in theory.functions]
    bodies += [(entry.name, tm.AllOf(entry.body, entry.where)) for entry in theory.definitions]
    bodies += [(law.function.name, tm.AllOf(law.body, *law.function.support)) for law in theory.laws]
    uses = {name: {declared_name(called) for called in tm.called_names(body)} for name, body in bodies}
    if len(uses) < len(bodies) or any(LIFT in name for name in uses):
        raise Mismatch("its theory defines a name twice")
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as circle:
        raise Mismatch(f"its theory defines {circle.args[1][0]} by itself") from None


def write_claim(claim: Claim) -> dict[str, Any]:
    theory = claim.theory
    return {
        "id": claim.id,
        "statement": statement(replace(claim, hypotheses=()), lambda term: show(term, theory)),
        "sides": [write_formula(side, theory) for side in claim.sides],
        "relations": list(claim.relations),
        "hypotheses": [write_formula(hypothesis, theory) for hypothesis in claim.hypotheses],
        "theory": _write_theory(theory),
    }


def read_claim(saved: Any) -> Claim:
    theory = _read_theory(saved["theory"], None)
    _refuse_circles(theory)
    _read_theory(saved["theory"], theory)
    sides = tuple(read_formula(side, theory) for side in saved["sides"])
    relations = tuple(saved["relations"])
    if len(sides) != len(relations) + 1 or not relations or not set(relations) <= set(tm.NEGATED):
        raise Mismatch("its statement is not a chain")
    texts = [side["text"] for side in saved["sides"]]
    spelled = " ".join([texts[0], *map(" ".join, zip(relations, texts[1:], strict=True))])
    if saved["statement"] != spelled:
        raise Mismatch(f"its text says {saved['statement']}, but its terms say {spelled}")
    hypotheses = tuple(read_formula(hypothesis, theory) for hypothesis in saved["hypotheses"])
    return Claim(str(saved["id"]), theory, sides, relations, hypotheses=hypotheses)
