"""Verdicts: the search and the numeric check run in worker processes, and what they find is weighed and cached."""

# Nothing here imports SymPy, so that a worker can be started first.
from tempo_sym.checking.options import Options

__all__ = ["Options"]
