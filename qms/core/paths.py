"""Escapes codes in URL paths. A code may contain any character, including a slash."""

import re
from urllib.parse import quote, unquote

_ESCAPES = {"~": "~7E", "/": "~2F", "\\": "~5C", ".": "~2E"}
_PLAIN = {escape: char for char, escape in _ESCAPES.items()}
_SAFE = re.compile("[A-Za-z0-9_-]*")


def to_segment(code: str) -> str:
    """Servers and browsers decode %2F and resolve dots, so these characters get a special escape with a tilde."""
    if _SAFE.fullmatch(code):
        return code
    return quote(re.sub(r"[~/\\]|^\.", lambda match: _ESCAPES[match[0]], code), safe="")


def from_segment(segment: str) -> str:
    return re.sub("|".join(_PLAIN), lambda match: _PLAIN[match[0]], segment)


def record_path(kind_name: str, key: str) -> str:
    return f"/hulls/{to_segment(key)}" if kind_name == "hulls" else f"/records/{kind_name}/{to_segment(key)}"


def record_in(scanned: str) -> tuple[str, str] | None:
    """The kind and key in the address that a scanner types when it reads a label."""
    match = re.fullmatch(r"https?://[^/\s]+/(?:records/)?([a-z-]+)/([^/?#\s]+)([?#]\S*)?", scanned.strip())
    return (match[1], from_segment(unquote(match[2]))) if match else None
