"""Compares, searches and sorts codes in the way that a person reads them."""

import re
import unicodedata
from functools import cache

# Characters that show as nothing, besides those that Unicode classes as formatting.
_INVISIBLE = re.compile("[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180d\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]")
_LIKE_A_HYPHEN = "\N{MINUS SIGN}\N{HYPHEN BULLET}\N{MODIFIER LETTER MINUS SIGN}"
_STROKED = str.maketrans("ØŁĐĦŦ", "OLDHT")
_MARKS = "[\u00ad\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u200b-\u200f\u2060\ufeff]*"

_DIGITS = re.compile(r"([0-9]+)")


def fold(code: str) -> str:
    """Returns the same text for codes that differ only in case, the kind of dash or space, or invisible characters."""
    if code.isascii():
        return " ".join(code.upper().split())
    shown = "".join(map(_plain, _INVISIBLE.sub("", code)))
    return " ".join(unicodedata.normalize("NFC", shown.casefold().upper()).split())


def _plain(char: str) -> str:
    category = unicodedata.category(char)
    return "" if category == "Cf" else "-" if category == "Pd" or char in _LIKE_A_HYPHEN else char


def unaccented(text: str) -> str:
    """Folded, and without accents. This is for searching only: Å1 and A1 are different codes."""
    letters = (char for char in unicodedata.normalize("NFD", fold(text)) if not re.fullmatch(_MARKS, char))
    return unicodedata.normalize("NFC", "".join(letters)).translate(_STROKED)


def search_pattern(text: str) -> str:
    """A regular expression, for Python and for PostgreSQL, that finds the text in any case and with any accents."""
    wanted, pattern = unaccented(text), []
    for letter in re.findall("SS|.", wanted):
        forms = _MARKS.join(map(_any_form, letter))
        pattern.append(f"({forms}|[ßẞ])" if letter == "SS" else forms)
    return _MARKS.join(pattern)


def _any_form(letter: str) -> str:
    forms = dict.fromkeys([letter, *_forms().get(letter, "")])
    return "[" + "".join(f"\\{char}" if char.isascii() and not char.isalnum() else char for char in forms) + "]"


@cache
def _forms() -> dict[str, str]:
    """Maps each plain capital letter to every character that matches it in a search."""
    forms: dict[str, str] = {}
    for char in map(chr, (*range(0x21, 0x2E00), *range(0xA640, 0xA800))):
        base = unaccented(char)
        forms[base] = forms.get(base, "") + char
    return forms


def natural(code: str) -> tuple[list[str | int], str]:
    return [int(part) if index % 2 else part for index, part in enumerate(_DIGITS.split(code))], code
