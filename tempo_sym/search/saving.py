"""A theorem as the JSON that `kernel.replay` rechecks. A slip here can only get a proof rejected."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from tempo_sym.kernel.context import Context
from tempo_sym.kernel.theorem import Theorem
from tempo_sym.theory import codec


def save(proved: Theorem, cites: Sequence[str]) -> dict[str, Any]:
    nodes: list[Any] = [["claim"]]
    places: dict[Any, int] = {}

    def place(value: Any) -> Any:
        if isinstance(value, tuple):
            return [place(part) for part in value]
        if not isinstance(value, Theorem | Context | sympy.Basic):
            return {"value": value}
        if isinstance(value, Context) and not (value.parent and value.parent.parent):
            return 0
        if value not in places:
            if isinstance(value, Theorem):
                node = ["rule", value.rule, place((value.context, *value.arguments)), place((value.left, value.right))]
            elif isinstance(value, Context):
                node = ["context", value.origin[0], place((value.parent, *value.origin[1:]))]
            elif value.args:
                node = ["term", type(value).__name__, place(value.args)]
            else:
                node = ["leaf", codec.encode(value)]
            nodes.append(node)
            places[value] = len(nodes) - 1
        return places[value]

    place(proved)
    left_open = [codec.encode(condition) for condition in proved.open_conditions]
    return {"nodes": nodes, "lemmas": list(cites), "lenient": proved.context.lenient, "open": left_open}
