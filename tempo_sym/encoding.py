"""Which form of Unicode a text file is in."""

from __future__ import annotations

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # it starts with the mark of UTF-16, so it must come first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 1 << 16  # bytes


def unicode_encoding(data: bytes) -> str:
    """UTF-8, unless a byte-order mark or the zero bytes say otherwise. The data need not be valid in it."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows itself by the zero half of each keyboard character.
    for half, encoding in ((data[1:_SAMPLE:2], "utf-16-le"), (data[:_SAMPLE:2], "utf-16-be")):
        if 2 * half.count(0) > len(half):
            return encoding
    return "utf-8"
