"""The papers' empirical results, recomputed from a folder of downloaded files."""

from __future__ import annotations

from pathlib import Path

from tempo_sym.empirical.records import Curve, Figure, MissingFile, Reproduction, Section, Table

__all__ = ["Curve", "Figure", "MissingFile", "Reproduction", "Section", "Table", "reproduce"]


def reproduce(data_dir: Path | None) -> Reproduction:
    """Recompute what the folder's files allow, and list the files that it lacks: all of them, given None."""
    raise NotImplementedError("the measures are not written yet")
