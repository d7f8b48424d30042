"""A rewrite, which is a tree of kernel steps, as a row of whole terms with a reason for each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tempo_sym.kernel import algebra
from tempo_sym.kernel.theorem import Theorem
from tempo_sym.search.shapes import is_zero, solved_for
from tempo_sym.search.steps import attempt
from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Text
from tempo_sym.theory.model import Theory
from tempo_sym.theory.terms import Prop, Term, Variable

_LETTERS = ("y", "u", "v", "w", "z", "s", "a", "x")
_PLAIN = {
    "algebra": "algebra",
    "linearity": "linearity",
    "empty_range": "an empty range",
    "reverse_range": "reversing the range",
    "take_limit": "taking the limit",
    "exchange": "exchanging the order of integration",
    "special": "the defining integral of the special function",
}


@dataclass(frozen=True)
class Line:
    """One kernel step, which turns the previous line into `term`. `depth` counts the binders around the step."""

    rule: str
    term: Term
    why: Text
    conditions: tuple[Prop, ...] = ()
    cites: tuple[str, ...] = ()
    depth: int = 0


@dataclass(frozen=True)
class Scene:
    """The names under which the reader sees generated variables. `letter` is that of the integral being worked on."""

    theory: Theory
    cited: Mapping[Prop, str]
    names: Mapping[Variable, Variable]
    letter: Variable | None = None
    depth: int = 0

    def shown(self, term: Term) -> Term:
        return tm.substitute(term, self.names)

    def lettered(self, term: Term) -> Term:
        """Give the outermost integrals the current letter, where they have a generated one."""
        if isinstance(term, tm.Integral):
            clash = self.letter is None or self.letter in tm.free_variables(term.body) or not _generated(term.variable)
            return term if clash else tm.Integral(term.at(self.letter), self.letter, *term.args[2:])
        return (
            tm.rebuild(term, map(self.lettered, term.args)) if term.args and not isinstance(term, tm.Binder) else term
        )

    def name_for(self, binder: Term, *avoid: Variable | None, renew: bool = False) -> Variable:
        taken = {*tm.free_variables(self.shown(binder)), *self.names.values(), *avoid}
        if isinstance(binder, tm.Derivative) and not tm.free_variables(self.shown(binder.at(tm.ZERO))) & {binder.point}:
            taken -= {binder.point} - set(self.names.values())
        declared = [
            parameter
            for call in tm.subterms(binder.body)
            if isinstance(call, tm.Call)
            for parameter, argument in zip(self.theory.lookup(call.name).parameters, call.arguments, strict=True)
            if binder.variable in tm.free_variables(argument)
        ]
        liked = [] if renew else [binder.variable, self.letter, *declared]
        letters = [*liked, *map(tm.variable, _LETTERS), *(tm.variable(f"u{index}") for index in range(1, 99))]
        return next(name for name in letters if name is not None and name not in taken and not _generated(name))

    def inside(self, variable: Variable, name: Variable) -> Scene:
        return replace(self, names={**self.names, variable: name}, letter=None, depth=self.depth + 1)


def _generated(variable: Variable) -> bool:
    return bool(variable.name.startswith("_"))


def citations(scene: Scene, theorem: Theorem) -> tuple[str, ...]:
    return tuple(
        sorted({scene.cited[note.prop] for note in theorem.notes if note.status == "used" and note.prop in scene.cited})
    )


def lines(scene: Scene, theorem: Theorem) -> list[Line]:
    return _lines(scene, theorem)[0]


def _lines(scene: Scene, theorem: Theorem) -> tuple[list[Line], Scene]:
    """The lines, and the scene after them, whose letter a substitution changes."""
    left, arguments = theorem.left, theorem.arguments
    found: list[Line] = []
    if isinstance(left, tm.Integral):
        scene = replace(scene, letter=scene.name_for(left))
    if theorem.rule == "chain":
        own = scene
        for step in arguments[1]:
            more, own = _lines(own, step)
            found += more
        return found, own if isinstance(left, tm.Integral) else scene
    if theorem.rule == "in_parts":
        parts = (
            [scene.lettered(scene.shown(part)) for part in left.args]
            if not isinstance(left, tm.Binder)
            else list(scene.lettered(scene.shown(left)).args)
        )
        for place, step in enumerate(arguments[1]):
            for line in lines(scene, step) if step else ():
                parts[place] = line.term
                found.append(replace(line, term=tm.rebuild(left, parts)))
        return found, scene
    if theorem.rule == "in_body":
        name = scene.letter if isinstance(left, tm.Integral) else scene.name_for(left)
        ends = [scene.shown(end) for end in left.args[2:]]
        inner = lines(scene.inside(arguments[1], name), arguments[3])
        return [replace(line, term=type(left)(line.term, name, *ends)) for line in inner], scene
    if theorem.rule == "backwards":
        return reversed_lines(scene.lettered(scene.shown(theorem.right)), lines(scene, arguments[0])), scene
    why, after = _reason(scene, theorem)
    cites = citations(scene, theorem) if theorem.rule == "by_fact" else ()
    conditions = tuple(after.shown(prop) for prop in sorted(theorem.shown, key=algebra.sort_key))
    result = after.lettered(scene.shown(theorem.right))
    return [Line("cite" if cites else theorem.rule, result, why, conditions, cites, scene.depth)], replace(
        scene, letter=after.letter
    )


def reversed_lines(start: Term, forward: list[Line]) -> list[Line]:
    terms = [start, *(line.term for line in forward)]
    return [replace(line, term=term) for line, term in zip(reversed(forward), reversed(terms[:-1]), strict=True)]


def _reason(scene: Scene, theorem: Theorem) -> tuple[Text, Scene]:
    rule, left, arguments = theorem.rule, scene.shown(theorem.left), theorem.arguments
    if rule in _PLAIN:
        return (_PLAIN[rule],), scene
    if rule in ("unfold", "solve"):
        name = tm.call(left.name.split("|")[0], scene.theory.lookup(left.name.split("|")[0]).parameters)
        return ("the definition of " if rule == "unfold" else "solving the equation of ", name), scene
    if rule == "differentiate":
        moving = [part for part in tm.subterms(left.body) if left.variable in tm.free_variables(part)]
        if any(
            isinstance(part, tm.Integral) and left.variable in tm.free_variables(part.at(tm.ZERO)) for part in moving
        ):
            return ("differentiating under the integral sign",), scene
        solved = any(isinstance(part, tm.Call) and not theorem.context.kind_of(part) for part in moving)
        return ("differentiating implicitly" if solved else "differentiating",), scene
    if rule == "split_range":
        return ("splitting the range at ", scene.shown(arguments[1])), scene
    if rule == "choose":
        return ("the piece for ", left.guard if arguments[1] else tm.negation(left.guard)), scene
    if rule == "antiderivative":
        inner = replace(scene, names={**scene.names, arguments[1]: scene.letter})
        rest = theorem.right.args[-1] if theorem.right.is_Add else theorem.right
        words = "the antiderivative " if is_zero(rest.body) else "integration by parts, with "
        return (words, inner.shown(arguments[2])), inner
    if rule in ("substitute", "substitute_back"):
        new = scene.name_for(theorem.right, scene.letter, renew=True)
        inner = replace(
            scene, names={**scene.names, arguments[1]: new if rule == "substitute" else scene.letter}, letter=new
        )
        formula = inner.shown(arguments[2])
        if rule == "substitute_back":
            return ("substituting ", tm.compare(new, "=", formula)), inner
        solved = (
            attempt(solved_for, tm.sub(formula, scene.letter), new) if attempt(algebra.affine, formula, new) else None
        )
        return (
            "substituting ",
            tm.compare(new, "=", solved[1]) if solved else tm.compare(scene.letter, "=", formula),
        ), inner
    if rule == "by_fact" and citations(scene, theorem):
        return (), scene
    return (tm.compare(left, "=", scene.shown(theorem.right)), " here" if rule == "equal" else " by assumption"), scene
