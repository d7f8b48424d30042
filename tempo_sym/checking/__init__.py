"""Verdicts: the search and the numeric check run in worker processes, and what they find is weighed and cached."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tempo_sym.checking.options import Options

if TYPE_CHECKING:
    from tempo_sym.checking.output import outcome_json
    from tempo_sym.checking.schedule import check_claims

__all__ = ["Options", "check_claims", "outcome_json"]
_HOMES = {"check_claims": "schedule", "outcome_json": "output"}


def __getattr__(name: str) -> Any:
    # Late, so that a worker can be started before SymPy is imported.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
