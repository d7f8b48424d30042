"""Cuts that an editor would make in a calculation. They remove lines and repeated words, and never add a line."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Text
from tempo_sym.theory.derivation import Chain, Step
from tempo_sym.theory.terms import Term


def tidied(chain: Chain, look: Callable[[Term], str], said: set[Text]) -> Chain:
    """`look` prints a term. `said` holds the side conditions that were given already, and grows."""
    steps = []
    for step in _without_repeats(chain, look):
        conditions = tuple(text for text in step.conditions if text not in said and not _implied(text, step.conditions))
        said.update(text for text in conditions if not all(isinstance(part, str) for part in text))
        details = tuple(tidied(detail, look, set(said)) for detail in step.details)
        steps.append(replace(step, conditions=conditions, details=details))
    return replace(chain, steps=tuple(steps))


def _without_repeats(chain: Chain, look: Callable[[Term], str]) -> list[Step]:
    """Drop equalities that lead back to an earlier line, and join a step that changes nothing in print to another."""
    steps: list[Step] = []
    for step in chain.steps:
        lines = [chain.start, *(earlier.result for earlier in steps)]
        equal_from = max((index + 1 for index, earlier in enumerate(steps) if earlier.relation != "="), default=0)
        back = next((index for index in range(equal_from, len(steps)) if tm.same(lines[index], step.result)), None)
        if step.relation == "=" and back is not None:
            del steps[back:]
        elif steps and (_is_idle(lines[-1], step, look) or _is_idle(lines[-2], steps[-1], look)):
            steps[-1] = _joined(steps[-1], step)
        else:
            steps.append(step)
    return steps or list(chain.steps)


def _is_idle(before: Term, step: Step, look: Callable[[Term], str]) -> bool:
    return step.relation == "=" and look(before) == look(step.result)


def _implied(condition: Text, others: Sequence[Text]) -> bool:
    """Is it x != 0, where x > 0 or x < 0 stands beside it?"""
    prop = condition[0] if len(condition) == 1 else None
    if not isinstance(prop, tm.Compare) or prop.relation != "!=":
        return False
    return any((tm.compare(prop.left, relation, prop.right),) in others for relation in "<>")


def _joined(first: Step, second: Step) -> Step:
    why = (
        (*first.why, "; ", *second.why)
        if first.why and second.why and first.why != second.why
        else first.why or second.why
    )
    return replace(
        second,
        why=why,
        relation=first.relation if second.relation == "=" else second.relation,
        conditions=first.conditions + second.conditions,
        cites=tuple(dict.fromkeys(first.cites + second.cites)),
        details=first.details + second.details,
    )
