"""The files and folders that a user names. A reader of our output sees the old file or the new one, never a part."""

from __future__ import annotations

import os
from pathlib import Path

from tempo_sym.errors import InputError, Location


def write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_output(path: Path, content: str | bytes) -> None:
    """Write a file that the user asked for."""
    encoded = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(encoded)
        else:
            write_atomically(path.resolve(), encoded)
    except OSError as error:
        raise InputError(f"cannot write this file: {error.strerror}", Location(str(path))) from error


def refuse_other_ending(path: Path, *endings: str) -> None:
    if path.suffix.lower() not in endings:
        raise InputError(f"the name must end in {' or '.join(endings)}", Location(str(path)))


def refuse_missing_folders(*folders: str | os.PathLike[str] | None) -> None:
    for folder in folders:
        if folder is not None and not os.path.isdir(folder):
            raise InputError("there is no such folder", Location(os.fspath(folder)))
