"""Terms and propositions, as SymPy trees that are never evaluated.

SymPy turns x/x into 1, and a divergent integral less itself into 0, as it builds them. So terms are built only with the
functions below, never with `+`, `*`, `subs` or `xreplace`, and they travel as `codec` JSON, since unpickling evaluates.

A term is a Rational, pi, oo or -oo, a variable, an Add, Mul or Pow, one of FUNCTIONS, or one of the classes here.
It denotes a real number or has no value. A power with a non-integer exponent needs a positive base, or a zero base and
a positive exponent. An integral must converge absolutely. Only a limit and the end of a range may be infinite.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from itertools import count
from typing import Any, TypeAlias

import sympy
from sympy.core.symbol import Str

Term: TypeAlias = Any
Prop: TypeAlias = Any
Variable: TypeAlias = Any

ZERO, ONE, MINUS_ONE = sympy.S.Zero, sympy.S.One, sympy.S.NegativeOne
INFINITY, MINUS_INFINITY = sympy.S.Infinity, sympy.S.NegativeInfinity
ENDLESS = frozenset([INFINITY, MINUS_INFINITY])

_UNARY = "exp log Abs sin cos tan sinh cosh tanh asin acos atan gamma erf LambertW"
ARITY: dict[str, int] = dict.fromkeys(_UNARY.split(), 1) | {"Min": 2, "Max": 2, "uppergamma": 2, "expint": 2}
FUNCTIONS: dict[str, Any] = {name: getattr(sympy, name) for name in ARITY}

NEGATED = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


@lru_cache(maxsize=1 << 18)
def _node(kind: Any, parts: tuple[Term, ...]) -> Term:
    """Equal terms are mostly one object, which makes comparing them quick."""
    node = sympy.Basic.__new__(kind, *parts)
    if kind in (sympy.Add, sympy.Mul, sympy.Pow):
        node.is_commutative = True
    return node


class _Node(sympy.Expr):
    is_commutative = True
    is_number = False

    def __new__(cls, *parts: Term) -> Term:
        kind: Any = cls
        return _node(kind, parts)

    def _sympystr(self, printer: Any) -> str:
        # SymPy picks a printing method by class name, and would take these for its own Integral and Derivative.
        return f"{type(self).__name__}({', '.join(printer._print(part) for part in self.args)})"


class Call(_Node):
    """A declared function or a definition at its arguments. `orders` counts the derivatives by argument position.

    Where a function's kind has a corner, its derivative there is the one from inside the smooth part.
    """

    name = property(lambda self: self.args[0].name)
    orders = property(lambda self: tuple(int(order) for order in self.args[1].args))
    arguments = property(lambda self: self.args[2:])


class Binder(_Node):
    """A term that binds `variable` in `body`, and not in its other parts."""

    body = property(lambda self: self.args[0])
    variable = property(lambda self: self.args[1])

    def at(self, value: Term) -> Term:
        """The body, with a value in place of the bound variable."""
        return _put(self.body, self.variable, value)


class Integral(Binder):
    lower = property(lambda self: self.args[2])
    upper = property(lambda self: self.args[3])


class Derivative(Binder):
    """The two-sided derivative of the body in its variable, taken at `point`."""

    point = property(lambda self: self.args[2])


class Limit(Binder):
    """The limit of the body at `point`, from above if `side` is 1 and from below if it is -1."""

    point = property(lambda self: self.args[2])
    side = property(lambda self: int(self.args[3]))


class Cases(_Node):
    """`then` where the guard holds, and `otherwise` elsewhere."""

    guard = property(lambda self: self.args[0])
    then = property(lambda self: self.args[1])
    otherwise = property(lambda self: self.args[2])


class Compare(sympy.Basic):
    """Both sides have a value, and they stand in the relation: one of NEGATED's keys."""

    relation = property(lambda self: self.args[0].name)
    left = property(lambda self: self.args[1])
    right = property(lambda self: self.args[2])


class AllOf(sympy.Basic):
    """A conjunction. With no parts it is true."""


class AnyOf(sympy.Basic):
    """A disjunction. With no parts it is false."""


class ForAll(sympy.Basic):
    """`then` holds at all real values of the variables that meet `given`."""

    variables = property(lambda self: self.args[0].args)
    given = property(lambda self: self.args[1])
    then = property(lambda self: self.args[2])


class Exists(sympy.Basic):
    """The term has a value. Side conditions use this for convergence."""

    term = property(lambda self: self.args[0])


TRUE = AllOf()


@cache
def variable(name: str) -> Variable:
    """A real variable. Names that start with an underscore are generated, and printers replace them."""
    return sympy.Symbol(name, real=True)


@lru_cache(maxsize=1 << 12, typed=True)
def number(numerator: int, denominator: int = 1) -> Term:
    return sympy.Rational(numerator, denominator)


def _associate(kind: Any, parts: Iterable[Term]) -> Term:
    flat = [inner for part in parts for inner in (part.args if type(part) is kind else (part,))]
    kept = tuple(part for part in flat if part is not kind.identity)
    return _node(kind, kept) if len(kept) > 1 else kept[0] if kept else kind.identity


def add(*parts: Term) -> Term:
    return _associate(sympy.Add, parts)


def mul(*parts: Term) -> Term:
    return _associate(sympy.Mul, parts)


def power(base: Term, exponent: Term) -> Term:
    return base if exponent is ONE else _node(sympy.Pow, (base, exponent))


def neg(term: Term) -> Term:
    if term.is_Number:
        return -term
    first, *rest = factors(term)
    return mul(-first, *rest) if first.is_Rational else mul(MINUS_ONE, term)


def sub(left: Term, right: Term) -> Term:
    return add(left, neg(right))


def div(top: Term, bottom: Term) -> Term:
    return top if bottom is ONE else mul(top, power(bottom, MINUS_ONE))


def apply(name: str, *arguments: Term) -> Term:
    """One of FUNCTIONS at its arguments."""
    return _node(FUNCTIONS[name], arguments)


def call(name: str, arguments: Iterable[Term] = (), orders: Iterable[int] = ()) -> Term:
    values = tuple(arguments)
    return Call(*_head(name, tuple(orders) or (0,) * len(values)), *values)


@cache
def _head(name: str, orders: tuple[int, ...]) -> tuple[Term, Term]:
    return Str(name), sympy.Tuple(*orders)


def compare(left: Term, relation: str, right: Term = ZERO) -> Prop:
    return _node(Compare, (_head(relation, ())[0], left, right))


def all_of(*parts: Prop) -> Prop:
    flat = [inner for part in parts for inner in conjuncts(part)]
    return flat[0] if len(flat) == 1 else AllOf(*flat)


def for_all(variables: Iterable[Variable], given: Prop, then: Prop) -> Prop:
    return ForAll(sympy.Tuple(*variables), given, then)


def negation(prop: Prop) -> Prop:
    """The opposite of a proposition without quantifiers, where its terms have values."""
    if isinstance(prop, Compare):
        return compare(prop.left, NEGATED[prop.relation], prop.right)
    return {AllOf: AnyOf, AnyOf: AllOf}[type(prop)](*map(negation, prop.args))


def summands(term: Term) -> tuple[Term, ...]:
    return tuple(term.args) if term.is_Add else (term,)


def factors(term: Term) -> tuple[Term, ...]:
    return tuple(term.args) if term.is_Mul else (term,)


def conjuncts(prop: Prop) -> tuple[Prop, ...]:
    return tuple(prop.args) if isinstance(prop, AllOf) else (prop,)


def has_infinity(term: Term) -> bool:
    """Is a side of the comparison, or an end of the integral, infinite?"""
    return not ENDLESS.isdisjoint(term.args)


def function_name(term: Term) -> str:
    """The key in FUNCTIONS of the term's outermost operation, or the empty string."""
    name = type(term).__name__
    return name if name in FUNCTIONS else ""


def rebuild(term: Term, parts: Iterable[Term]) -> Term:
    """The same operation on other parts, which replace `term.args`."""
    if isinstance(term, sympy.Add | sympy.Mul):
        return _associate(type(term), parts)
    if isinstance(term, sympy.Pow):
        return power(*parts)
    return apply(function_name(term), *parts) if function_name(term) else type(term)(*parts)


def subterms(term: Term) -> Iterator[Term]:
    """The term and all that is inside it, with bound variables left as they stand."""
    waiting = [term]
    while waiting:
        yield (part := waiting.pop())
        waiting += part.args[::-1]


@lru_cache(maxsize=1 << 16)
def free_variables(term: Term) -> frozenset[Variable]:
    """The variables written in the term. `Theory.parameters_in` adds those that its definitions use."""
    if isinstance(term, sympy.Symbol):
        return frozenset([term])
    if isinstance(term, Binder):
        return (free_variables(term.body) - {term.variable}).union(*map(free_variables, term.args[2:]))
    inside = frozenset().union(*map(free_variables, term.args))
    return inside - set(term.variables) if isinstance(term, ForAll) else inside


@lru_cache(maxsize=1 << 16)
def called_names(term: Term) -> frozenset[str]:
    return frozenset([term.name] if isinstance(term, Call) else []).union(*map(called_names, term.args))


def fresh(taken: Iterable[Variable], stem: str = "_v") -> Variable:
    used = set(taken)
    return next(new for new in (variable(f"{stem}{index}") for index in count(1)) if new not in used)


def substitute(term: Term, values: Mapping[Variable, Term]) -> Term:
    """Put values in place of free variables, all at once, renaming binders that would capture one."""
    free = free_variables(term)
    values = {name: value for name, value in values.items() if name in free and value is not name}
    if not values:
        return term
    if isinstance(term, sympy.Symbol):
        return values[term]
    if not isinstance(term, Binder | ForAll):
        return rebuild(term, [substitute(part, values) for part in term.args])
    bound = term.variables if isinstance(term, ForAll) else (term.variable,)
    inner = {name: value for name, value in values.items() if name not in bound}
    incoming = frozenset().union(*map(free_variables, inner.values()))
    for name in bound:
        if name in incoming:
            inner[name] = fresh({*free, *incoming, *bound, *inner.values()})
    renamed = [inner.get(name, name) for name in bound]
    if isinstance(term, ForAll):
        return for_all(renamed, substitute(term.given, inner), substitute(term.then, inner))
    return type(term)(substitute(term.body, inner), *renamed, *(substitute(part, values) for part in term.args[2:]))


@lru_cache(maxsize=1 << 14)
def _put(term: Term, name: Variable, value: Term) -> Term:
    return substitute(term, {name: value})


@lru_cache(maxsize=1 << 16)
def _height(term: Term) -> int:
    own = len(term.variables) if isinstance(term, ForAll) else isinstance(term, Binder)
    return own + max(map(_height, term.args), default=0)


@lru_cache(maxsize=1 << 16)
def nameless(term: Term) -> Term:
    """The term with standard names for its bound variables: equal for terms that differ only in those."""
    height = _height(term)
    if not height:
        return term
    if not isinstance(term, Binder | ForAll):
        return rebuild(term, map(nameless, term.args))
    bound = term.variables if isinstance(term, ForAll) else (term.variable,)
    names: dict[Variable, Variable] = {}
    for name in bound:
        names[name] = fresh({*free_variables(term), *names.values()}, f"_b{height}_")
    if isinstance(term, ForAll):
        return for_all(names.values(), *(nameless(substitute(part, names)) for part in term.args[1:]))
    return type(term)(nameless(substitute(term.body, names)), *names.values(), *map(nameless, term.args[2:]))


def same(left: Term, right: Term) -> bool:
    """Are the two equal up to the names of bound variables?"""
    return bool(left == right or nameless(left) == nameless(right))
