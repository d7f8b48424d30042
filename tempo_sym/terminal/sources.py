"""The claims that the command line names."""

from __future__ import annotations

import argparse
import difflib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tempo_sym import language
from tempo_sym.errors import InputError
from tempo_sym.theory.claims import Claim, Document


def paths(arguments: argparse.Namespace) -> list[Path]:
    named = [*(language.paper_paths() if arguments.papers else ()), *arguments.files]
    if not named:
        raise InputError("name a claim file, or give --papers")
    return list(dict.fromkeys(named))


def _selects(name: str, claim: Claim) -> bool:
    return claim.id == name or claim.id.startswith(f"{name}__")


def select(documents: Sequence[Document], names: Sequence[str]) -> list[Document]:
    """The documents cut down to the claims with these ids. Ids may also be joined by commas."""
    wanted = [name for group in names for name in group.split(",") if name]
    claims = [claim for document in documents for claim in document.claims]
    for name in wanted:
        if not any(_selects(name, claim) for claim in claims):
            known = {claim.id.split("__")[0] for claim in claims} | {claim.id for claim in claims}
            close = difflib.get_close_matches(name, sorted(known), n=1)
            raise InputError(f"there is no claim {name}", suggestion=f"Did you mean {close[0]}?" if close else "")
    kept = [
        replace(document, items=tuple(c for c in document.claims if any(_selects(name, c) for name in wanted)))
        for document in documents
    ]
    return [document for document in kept if document.items]


def documents(arguments: argparse.Namespace) -> list[Document]:
    loaded = [language.load(path) for path in paths(arguments)]
    return select(loaded, arguments.only) if arguments.only else loaded


def _one_line(text: str) -> str:
    return " ".join(text.split())


def typed_claim(arguments: argparse.Namespace, keyword: str, ending: str = "") -> Claim:
    """The claim of `verify` or `derive`, in its model and under its assumptions."""
    base = None
    if model := arguments.model:
        base = language.parse(f"use {model}", "--model") if model.isidentifier() else language.load(model)
    lines = [f"assume {_one_line(condition)}" for condition in arguments.assume]
    lines.append(f"{keyword} {arguments.command}: {_one_line(arguments.statement + ending)}")
    return language.parse("\n".join(lines), "<command line>", base).claims[-1]
