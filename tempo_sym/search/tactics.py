"""Ways to prove a comparison, from the plainest to the most searching."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations

from tempo_sym.kernel import algebra, facts, integrals, rewrites
from tempo_sym.kernel.context import Context, Refused
from tempo_sym.kernel.signs import between, holds, strict_sign
from tempo_sym.kernel.theorem import Theorem
from tempo_sym.search import derivatives, implicit, knowledge, lemmas, primitives, relations
from tempo_sym.search.normaliser import Normaliser
from tempo_sym.search.shapes import atoms, depends, match, outer, replaced, size, solved_for
from tempo_sym.search.steps import Calculation, aligned, attempt, first
from tempo_sym.theory import terms as tm
from tempo_sym.theory.terms import ENDLESS, INFINITY, ONE, ZERO, Prop, Term, Variable

Tactic = Callable[[Normaliser, Context, Prop, int], Theorem | None]


def prove(search: Normaliser, context: Context, goal: Prop, depth: int) -> Theorem | None:
    """`depth` limits how many tactics that pose a new goal may be nested."""
    search = replace(search, undecided=[])
    if direct := by_instance(search, context, goal):
        return direct
    plain: Theorem | None = attempt(lemmas.evident, search, context, goal)
    if plain and goal.relation == "=":
        return plain
    undecided = list(search.undecided)
    tactics: list[Tactic] = [_inside] if goal.relation != "=" or not plain else []
    # An inequality between integrals reads better through its integrands.
    found = first(attempt(tactic, search, context, goal, depth) for tactic in tactics if depth) or plain
    later: list[Tactic] = [_in_other_forms, _by_solving, _by_merging, _by_relations]
    found = found or first(attempt(tactic, search, context, goal, depth * (tactic is _by_solving)) for tactic in later)
    if found or not depth:
        return found
    last: list[Tactic] = [partial(_by_cases, undecided=undecided), _by_slope]
    last[1:1] = [_by_merging] * (goal.relation != "=")
    return first(attempt(tactic, search, context, goal, depth) for tactic in last)


def by_instance(search: Normaliser, context: Context, goal: Prop) -> Theorem | None:
    """The goal is a case of a cited claim."""
    for prop in search.cited:
        variables, then = (prop.variables, prop.then) if isinstance(prop, tm.ForAll) else ((), prop)
        values = match(tm.AllOf(then.left, then.right), tm.AllOf(goal.left, goal.right), variables)
        if values is not None and then.relation == goal.relation:
            known = attempt(lemmas.instance, search, context, facts.assumed(context, prop), values)
            step = known and attempt(aligned, context, goal, known.left)
            if known and step:
                return facts.conclude(context, step, known)
    return None


def _after(context: Context, step: Theorem, premise: Theorem | None) -> Theorem | None:
    return premise and facts.conclude(context, step, premise)


def _opened(context: Context, term: Term) -> Theorem:
    """Unfold until something other than a name is outermost."""
    work = Calculation(context, term)
    while isinstance(work.term, tm.Call) and context.theory.unfold(work.term) is not None:
        work.by(rewrites.unfold)
    return work.done()


def _inside(search: Normaliser, context: Context, goal: Prop, depth: int) -> Theorem | None:
    """Compare two integrals over one range by their integrands, or a limit by the terms that approach it."""
    step = Calculation(context, goal).in_parts([None, _opened(context, goal.left), _opened(context, goal.right)]).done()
    goal = step.right
    left, right = goal.left, goal.right
    point = context.fresh(goal)
    if isinstance(left, tm.Integral) and isinstance(right, tm.Integral) and left.args[2:] == right.args[2:]:
        inside = rewrites.under_binder(context, left, point, ())
        pointwise = prove(search, inside, tm.compare(left.at(point), goal.relation, right.at(point)), depth - 1)
        if pointwise:
            values = lemmas.evident(search, context, tm.all_of(tm.Exists(left), tm.Exists(right)))
            return _after(context, step, facts.compare_integrands(context, goal, point, pointwise, values))
    limit = left if isinstance(left, tm.Limit) else right
    if isinstance(limit, tm.Limit) and goal.relation in ("<=", ">="):
        value = lemmas.evident(search, context, tm.Exists(limit))
        for bounds in derivatives.approaches(limit):
            inside = attempt(rewrites.under_binder, context, limit, point, bounds)
            if near := inside and prove(search, inside, replaced(goal, {limit: limit.at(point)}), depth - 1):
                return _after(context, step, facts.bound_limit(context, goal, point, bounds, near, value))
    return None


def _in_other_forms(search: Normaliser, context: Context, goal: Prop, depth: int) -> Theorem | None:
    reduced = attempt(search.value, context, goal)
    found = [part for part in tm.subterms(goal if reduced is None else reduced) if isinstance(part, tm.Integral)]
    styles = [replace(search.style, integrate=False)] if reduced is None or found and goal.relation != "=" else []
    if reduced is None or found:
        styles.append(replace(search.style, anchor=True))
        if any(outer(part.body, tm.Integral) for part in found):
            styles.append(replace(search.style, exchange=True))
    return first(attempt(lemmas.evident, replace(search, style=style, undecided=[]), context, goal) for style in styles)


def _by_solving(search: Normaliser, context: Context, goal: Prop, depth: int) -> Theorem | None:
    """Show that the solution of an implicit definition is what the goal needs it to be."""
    if goal.relation != "=":
        return None
    for place in (1, 2):
        opened = _opened(context, goal.args[place])
        value = (
            attempt(search.reduce, context, goal.args[3 - place])
            if implicit.is_implicit(context, opened.right)
            else None
        )
        if value and (step := implicit.solution(search, context, opened.right, [value.right])):
            steps = [Calculation(context, opened.left).then(opened).then(step).done(), None]
            whole = Calculation(context, goal).in_parts([None, *(steps if place == 1 else steps[::-1])]).done()
            return _after(context, whole, lemmas.evident(search, context, whole.right))
    step = search.reduce(context, goal)
    calls = [call for call in outer(step.right, tm.Call) if implicit.is_implicit(context, call)]
    for call, other in permutations(calls, 2):
        if solved := implicit.solution(search, context, call, [other]):
            known = facts.conclude(
                context,
                rewrites.in_parts(context, tm.compare(call, "=", other), (None, solved, None)),
                facts.decide(context, tm.compare(other, "=", other)),
            )
            wiser = replace(search, equations=(*search.equations, lemmas.Equation(known, call, other)))
            return prove(wiser, context, goal, max(depth - 1, 0))
    return None


def _difference(
    search: Normaliser, context: Context, goal: Prop
) -> tuple[Term, Callable[[Theorem | None], Theorem | None]]:
    """The normal form of left less right, and how a comparison of that with zero proves the goal."""
    sides = search.reduce(context, goal)
    if set(sides.right.args) & set(ENDLESS):
        raise Refused("a side is infinite", goal)
    against_zero = tm.compare(tm.sub(sides.right.left, sides.right.right), goal.relation)
    step = search.reduce(context, against_zero)

    def back(premise: Theorem | None) -> Theorem | None:
        premise = _after(context, step, premise)
        return _after(context, sides, premise and facts.rearrange(context, sides.right, premise))

    return step.right.left, back


def residual(search: Normaliser, context: Context, goal: Prop) -> Term:
    return _difference(search, context, goal)[0]


def _by_merging(search: Normaliser, context: Context, goal: Prop, depth: int) -> Theorem | None:
    """Gather the integrals over one range into one, and then integrate that by parts, or look at its sign."""
    for style in dict.fromkeys(
        (search.style, replace(search.style, integrate=False), replace(search.style, anchor=True))
    ):
        styled = replace(search, style=style)
        if attempt(styled.reduce, context, goal) is None:
            continue
        difference, back = _difference(styled, context, goal)
        for top in (factor for factor in tm.factors(difference) if factor.is_Add):
            sign = strict_sign(context, algebra.normal(tm.div(difference, top)))
            part = tm.compare(top, tm.MIRRORED[goal.relation] if sign < 0 else goal.relation)
            found = [atom for atom in atoms(top) if isinstance(atom, tm.Integral)]
            for ends in dict.fromkeys(atom.args[2:] for atom in found) if sign or goal.relation == "=" else ():
                known = attempt(
                    _merged, styled, context, part, [atom for atom in found if atom.args[2:] == ends], depth
                )
                if proved := known and attempt(facts.combine, context, tm.compare(difference, goal.relation), (known,)):
                    return back(proved)
    return None


def _by_relations(search: Normaliser, context: Context, goal: Prop, depth: int) -> Theorem | None:
    """Give Z3 what ties the integrals together, so that the signs of other integrals can settle an inequality."""
    if goal.relation == "=":
        return None
    step = search.reduce(context, goal)
    for known in relations.about(search, context, step.right, goal):
        if proved := attempt(facts.combine, context, step.right, known):
            return _after(context, step, proved)
    return None


def _merged(search: Normaliser, context: Context, goal: Prop, group: list[Term], depth: int) -> Theorem | None:
    x = context.fresh(goal)
    rest, parts = goal.left, []
    for atom in group:
        blank = tm.variable("_blank")
        line = algebra.affine(replaced(rest, {atom: blank}), blank)
        if line and not set(group) & set(tm.subterms(line[0])):
            rest = line[1]
            parts.append(tm.mul(line[0], atom.at(x)))
    if not parts:
        return None
    whole = tm.Integral(tm.add(*parts), x, *group[0].args[2:])
    inside = rewrites.under_binder(context, whole, x, ())
    # Left is the integrals, and right is what remains.
    spread = Calculation(context, whole).by(integrals.linearity).by(rewrites.algebra, None).done()
    apart = tm.compare(spread.right, goal.relation, algebra.normal(tm.neg(rest)))
    gather = Calculation(context, spread.right).then(rewrites.backwards(context, spread))
    whole = gather.by(rewrites.in_body, x, (), search.reduce(inside, whole.body)).term
    if goal.relation == "=":
        parted = (
            integrals.linearity(context, whole)
            if whole.body == 0
            else primitives.by_parts(search, context, whole, True)
        )
        step = parted and rewrites.in_parts(context, apart, (None, gather.then(parted).done(), None))
        known = step and _after(context, step, lemmas.evident(search, context, step.right))
    else:
        known = _sign_of_integral(search, context, gather.done(), goal.relation, depth)
    return known


def _sign_of_integral(
    search: Normaliser, context: Context, gather: Theorem, relation: str, depth: int
) -> Theorem | None:
    """Compare with zero a term that rewrites to an integral."""
    whole = gather.right
    x = context.fresh(whole)
    inside, nothing = rewrites.under_binder(context, whole, x, ()), tm.Integral(ZERO, x, *whole.args[2:])
    if evident := attempt(facts.decide, context, tm.compare(whole, relation)):
        step = rewrites.in_parts(context, tm.compare(gather.left, relation), (None, gather, None))
        return facts.conclude(context, step, evident)
    for wanted in dict.fromkeys((relation, relation[0] + "=")) if depth else ():
        if pointwise := prove(search, inside, tm.compare(whole.at(x), wanted), depth - 1):
            values = lemmas.evident(search, context, tm.all_of(tm.Exists(whole), tm.Exists(nothing)))
            signed = facts.compare_integrands(context, tm.compare(whole, wanted, nothing), x, pointwise, values)
            zero = rewrites.backwards(context, integrals.linearity(context, nothing))
            return facts.conclude(
                context, rewrites.in_parts(context, tm.compare(gather.left, wanted), (None, gather, zero)), signed
            )
    return None


def _by_cases(search: Normaliser, context: Context, goal: Prop, depth: int, undecided: list[Term]) -> Theorem | None:
    """Split on the sign of a term that a corner, a piece or a substitution was waiting for."""
    candidates = [
        attempt(search.value, context, term)
        for term in dict.fromkeys(undecided)
        if tm.free_variables(term) <= context.variables
    ]
    # A weak inequality is a case of its own when the boundary is what a denominator or a power cannot bear.
    names = context.theory.parameters_in(goal) | tm.free_variables(goal)
    candidates += [
        tm.sub(fact.left, fact.right)
        for fact, _ in context.facts
        if isinstance(fact, tm.Compare)
        and fact.relation in ("<=", ">=")
        and not tm.called_names(fact)
        and not set(fact.args) & set(ENDLESS)
        and tm.free_variables(fact) <= names
        and attempt(search.reduce, context, goal) is None
    ]
    open_terms = [term for term in dict.fromkeys(candidates) if term is not None and not strict_sign(context, term)]
    for term in [term for term in open_terms if not holds(context, tm.compare(term, "="))][:2]:
        cases = tuple(case for relation in "><=" if not holds(context, tm.negation(case := tm.compare(term, relation))))
        premises = []
        for case in cases:
            wiser, inside = knowledge.learn(search, context.assuming(case), [case])
            if not (proved := prove(wiser, inside, goal, depth - 1)):
                break
            premises.append(proved)
        else:
            return facts.by_cases(context, goal, cases, tuple(premises))
    return None


def _starting_points(context: Context, difference: Term, symbol: Variable) -> Iterator[Term]:
    """Bounds that the facts set on a variable, and other values at which the difference may be simple."""
    for fact, _ in context.facts:
        if isinstance(fact, tm.Compare) and depends(fact, symbol) and not set(fact.args) & set(ENDLESS):
            solved = solved_for(tm.sub(fact.left, fact.right), symbol)
            if solved and solved[0].is_Rational and not tm.called_names(fact):
                yield solved[1]
    yield from (ZERO, ONE)
    for atom in outer(difference, tm.Integral):
        yield from (end for end in atom.args[2:] if symbol in atom.args[2:] and not depends(end, symbol))
    calls = outer(difference, tm.Call)
    for one, other in permutations(calls, 2):
        for mine, theirs in zip(one.arguments, other.arguments, strict=True) if one.name == other.name else ():
            if solved := mine != theirs and solved_for(tm.sub(mine, theirs), symbol):
                yield solved[1]
    yield INFINITY


def _by_slope(search: Normaliser, context: Context, goal: Prop, depth: int) -> Theorem | None:
    """The difference has the right sign at one value of a variable, and its derivative keeps it so."""
    if goal.relation == "!=":
        return None
    difference, back = _difference(search, context, goal)
    weak = "=" if goal.relation == "=" else goal.relation[0] + "="
    point = context.fresh(goal, difference)
    for symbol in sorted(tm.free_variables(difference), key=lambda own: (own != context.local, str(own))):
        moving = tm.substitute(difference, {symbol: point})
        for start in dict.fromkeys(_starting_points(context, difference, symbol)):
            there = (
                ZERO
                if start == INFINITY
                else attempt(search.value, context, tm.substitute(difference, {symbol: start}))
            )
            if (
                there is None
                or not holds(context, tm.compare(there, weak))
                or start == INFINITY
                and size(difference) > 60
            ):
                continue
            forward = holds(context, tm.compare(start, "<=", symbol))
            if not forward and weak != "=" and not holds(context, tm.compare(start, ">=", symbol)):
                continue
            ends = (start, symbol) if forward else (symbol, start)
            search.allowance.spend(20)
            for relation in dict.fromkeys((goal.relation, weak)):
                slope = tm.compare(tm.Derivative(moving, point, point), relation if forward else tm.MIRRORED[relation])
                sloped = prove(search, between(context, point, *ends), slope, min(depth - 1, int(weak != "=")))
                change = sloped and attempt(facts.monotone, context, moving, point, *ends, sloped)
                simple = change and attempt(
                    lambda fact: facts.restate(context, fact, search.reduce(context, fact.left)), change
                )
                if proved := simple and attempt(
                    facts.combine, context, tm.compare(difference, goal.relation), (simple,)
                ):
                    return back(proved)
    return None
