"""Terms as JSON, and pickling that leaves them unevaluated."""

from __future__ import annotations

import io
import pickle
from typing import Any

import sympy
from sympy.core.symbol import Str

from tempo_sym.theory import terms as tm
from tempo_sym.theory.terms import Term

_CONSTANTS = {"pi": sympy.pi, "oo": tm.INFINITY, "-oo": tm.MINUS_INFINITY}
_CONSTANT_NAMES = {value: name for name, value in _CONSTANTS.items()}
_NODES = (tm.Call, tm.Integral, tm.Derivative, tm.Limit, tm.Cases, tm.Compare, tm.AllOf, tm.AnyOf, tm.ForAll, tm.Exists)
_BUILDERS: dict[str, Any] = {node.__name__: node for node in (*_NODES, sympy.Tuple)}
_BUILDERS |= {"Add": tm.add, "Mul": tm.mul, "Pow": tm.power}
_SIZES = {"Pow": 2, "Integral": 4, "Derivative": 3, "Limit": 4, "Cases": 3, "Compare": 3, "ForAll": 3, "Exists": 1}


def encode(term: Term) -> Any:
    """A term or a proposition as nested lists, each led by the name of its operation."""
    if isinstance(term, Str):
        return ["Str", term.name]
    if isinstance(term, sympy.Symbol):
        return ["Var", term.name]
    if isinstance(term, sympy.Rational):
        return ["Num", f"{int(term.p):x}", f"{int(term.q):x}"]  # Python refuses long decimal integers
    if term in _CONSTANT_NAMES:
        return [_CONSTANT_NAMES[term]]
    return [type(term).__name__, *map(encode, term.args)]


def build(name: str, parts: tuple[Term, ...]) -> Term:
    """An operation, by name, on its parts. Raises ValueError if they do not fit it."""
    sound = all(isinstance(part, sympy.Basic) for part in parts)
    if sound and tm.ARITY.get(name) == len(parts):
        return tm.apply(name, *parts)
    if sound and name in _BUILDERS and _SIZES.get(name, len(parts)) == len(parts):
        term = _BUILDERS[name](*parts)
        binds = term.variables if name == "ForAll" else [term.variable] if isinstance(term, tm.Binder) else []
        if all(isinstance(bound, sympy.Symbol) for bound in binds) and len(set(binds)) == len(binds):
            return term
    raise ValueError(f"not a term: {name[:60]}")


def decode(data: Any) -> Term:
    """The reverse of `encode`. Raises ValueError for anything else."""
    match data:
        case ["Str", str(name)]:
            return Str(name)
        case ["Var", str(name)]:
            return tm.variable(name)
        case ["Num", str(top), str(bottom)] if int(bottom, 16) > 0:
            return tm.number(int(top, 16), int(bottom, 16))
        case [str(name)] if name in _CONSTANTS:
            return _CONSTANTS[name]
        case [str(name), *parts]:
            return build(name, tuple(map(decode, parts)))
    raise ValueError(f"not a term: {str(data)[:60]}")


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        return (decode, (encode(value),)) if isinstance(value, sympy.Basic) else NotImplemented


def dumps(value: object) -> bytes:
    """Pickle anything that holds terms, for a worker process. `pickle.loads` reads it."""
    buffer = io.BytesIO()
    _Pickler(buffer).dump(value)
    return buffer.getvalue()
