"""What surrounds a table in a text file. It is blanked, so that lines keep their numbers."""

import re

from .._notes import note

_END = r"(?:\r?\n|\r(?!\n))"
_OPENING = re.compile(rf'((?:[^"\r\n]*{_END}){{0,20}}?) {{0,3}}(```+|~~~+)[\w -]*(?=[\r\n])')
_COMMENTS = re.compile(rf"(?:[ \t]*(?:(?:#|%[ %]|//)[^\r\n]*)?{_END})*")


def blanked(text: str) -> str:
    """Only the ends of its lines."""
    return "\n" * len(re.findall(_END, text))


def unfenced(source: str, text: str) -> str:
    """The inside of a Markdown code block, if the table is in one."""
    opening = _OPENING.match(text[:20_000])
    if opening is None:
        return text
    closing = re.compile(rf"(?<=[\r\n]) {{0,3}}{opening[2]}[ \t]*(?![^\r\n])")
    found = closing.search(text, opening.end())
    end, after = (found.start(), text[found.end() :]) if found else (len(text), "")
    if opening[1].strip() or after.strip():
        note(f"{source}: read only what is inside its first Markdown code block")
    return blanked(opening[0]) + text[opening.end() : end]


def split_comments(text: str) -> tuple[str, str]:
    """The comments and empty lines that a file begins with, and the rest."""
    found = _COMMENTS.match(text)
    end = found.end() if found else 0
    # If every line begins so, the mark is part of an id.
    if not text[end : end + 1000].strip() or text[end : end + 1] == "#":
        return "", text
    return text[:end], text[end:]
