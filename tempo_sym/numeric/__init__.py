"""The numeric check: witnesses, quadrature and counterexamples. It knows nothing of the kernel or the search."""

from tempo_sym.numeric.checker import check
from tempo_sym.numeric.values import tabulate, value

__all__ = ["check", "tabulate", "value"]
