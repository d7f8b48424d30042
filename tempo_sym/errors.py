"""The one error that bad input raises."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Location:
    """A place in a file. Lines and columns count from 1, and 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""


class InputError(ValueError):
    """Input that cannot be used, with its place, its cause and, where there is one, a suggestion."""

    def __init__(self, cause: str, location: Location | None = None, suggestion: str = "") -> None:
        super().__init__(cause, location, suggestion)
        self.cause = cause
        self.location = location
        self.suggestion = suggestion

    def __str__(self) -> str:
        place = self.location
        lines = [self.cause]
        if place:
            lines = [f"{place.file}:{place.line}: {self.cause}" if place.line else f"{place.file}: {self.cause}"]
            if place.text:
                lines.append(f"    {place.text}")
                if place.column:
                    lines.append(" " * (place.column + 3) + "^")
        return "\n".join([*lines, self.suggestion] if self.suggestion else lines)
