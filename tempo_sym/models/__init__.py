"""The built-in models, one a module, which `use NAME` takes over."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from tempo_sym.errors import InputError

if TYPE_CHECKING:
    from tempo_sym.theory.claims import Document

NAMES = (
    "translation",
    "fertility_shift",
    "period_shift",
    "varying_shift",
    "surface",
    "linear_shift",
    "cohort_linear_shift",
    "gompertz",
    "weibull",
    "makeham",
)


@cache
def load(name: str) -> Document:
    """A built-in model's theory and its own claims."""
    if name not in NAMES:
        raise InputError(f"there is no built-in model {name}", None, f"The models are: {', '.join(NAMES)}.")
    document: Document = import_module(f"{__name__}.{name}").build().document
    return document
