"""The reason for a step, with nothing said twice."""

from __future__ import annotations

import re
from collections.abc import Mapping

from tempo_sym.report.latex import Printer
from tempo_sym.report.text import listing
from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Text
from tempo_sym.theory.model import LIFT
from tempo_sym.theory.terms import Term

_NAMING = ("the definition", "the equation of")  # what follows these is a name, whatever its arguments
_RESULT = r"\\hyperref\[[^\]]*\]\{Result~\\ref\*\{[^}]*\}\}"
_RESULTS = re.compile(rf"{_RESULT}(?:(?:, | and ){_RESULT})+")


def reason_words(printer: Printer, why: Text, links: Mapping[str, str]) -> str:
    """Clauses that differ only in their formula become one. `links` stand in for the ids that are cited."""
    formulas: dict[Text, list[str]] = {}
    for clause in map(_bare_names, _clauses(why)):
        if len(clause) == 2 and isinstance(clause[0], str) and not isinstance(clause[1], str):
            formulas.setdefault(clause[:1], []).append(printer.inline(clause[1]))
        else:
            formulas.setdefault(clause, [])
    said = [
        f"{printer.text(words, links)} {listing([*dict.fromkeys(found)])}".strip() for words, found in formulas.items()
    ]
    unnamed = [link for link in links.values() if not any(link in clause for clause in said)]
    whole = "; ".join(filter(None, [f"by {listing(unnamed)}" if unnamed else "", *said]))
    return _RESULTS.sub(lambda found: "Results~" + found[0].replace("Result~", ""), whole)


def condition_words(printer: Printer, condition: Text) -> str:
    return printer.text(_bare_names(condition))


def _clauses(why: Text) -> list[Text]:
    clauses: list[Text] = [()]
    for part in why:
        if part == "; ":
            clauses.append(())
        else:
            clauses[-1] += (part,)
    return clauses


def _bare_names(clause: Text) -> Text:
    def bare(part: str | Term) -> str | Term:
        plain = isinstance(part, tm.Call) and not any(part.orders) and all(each.is_Symbol for each in part.arguments)
        return tm.call(part.name) if plain and not isinstance(part, str) and LIFT not in part.name else part

    naming = clause and isinstance(clause[0], str) and clause[0].startswith(_NAMING)
    return tuple(map(bare, clause)) if naming else clause
