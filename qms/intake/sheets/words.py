"""Reads columns of codes, text, and yes or no."""

import re
from collections.abc import Sequence
from datetime import date, time, timedelta

from qms.core.text import _
from qms.intake.cells import Ambiguous, Cell, Column, read_each, text_of
from qms.storage.fields import Spec
from qms.storage.values import Invalid

# An export puts an apostrophe before text that a spreadsheet would run as a formula.
_GUARDED = re.compile(r"'(?='*[=+\-@])")
# Other programs write ="007" to keep a code's leading zeros.
_QUOTED = re.compile(r'="([^"]*)"')
_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|FORMULA!|N/A)|#{4,}")
_ROUNDED = re.compile(r"[0-9]([.,][0-9]+)?E\+[0-9]{2}")
_NONE = ("-", "–", "—", "n/a")
_TICKS = {"✓", "✔", "☑", "✅", "√"}
_YES = _TICKS | {"ja", "wahr", "oui", "vrai", "sim", "sí", "si", "kyllä", "benar"}
_NO = {"✗", "✘", "❌", "nein", "nej", "nee", "falsch", "non", "faux", "não", "ei", "salah"}


def read_words(spec: Spec, cells: Sequence[Cell], *, delimited: bool, exported: bool) -> Column[str]:
    is_prose = spec.value.widget in ("prose", "data")

    def read(cell: Cell) -> str | None:
        text = text_of(cell)
        if isinstance(cell, date | time | timedelta) and not is_prose:
            raise Invalid(
                _(
                    "The spreadsheet has turned this into a date or time, {text}. Format the column as text, "
                    "and type it again",
                    text=text,
                )
            )
        if not exported and not is_prose:
            if _ERROR.fullmatch(text):
                raise Invalid(_("The cell holds the spreadsheet's error {text}", text=text))
            if _ROUNDED.fullmatch(text):
                raise Invalid(
                    _(
                        "The spreadsheet has rounded this code to {text}. Format the column as text, and type it again",
                        text=text,
                    )
                )
            if spec.refers and not spec.required and text.lower() in _NONE:
                return None
        if delimited and (quoted := _QUOTED.fullmatch(text)):
            return quoted[1]
        return text[1:] if delimited and _GUARDED.match(text) else text

    return read_each(cells, read)


def read_flags(cells: Sequence[Cell]) -> Column[str]:
    words = {text_of(cell).lower() for cell in set(cells)} - {""}
    if "x" in words and len(words) > 1 and (words & _TICKS or words == {"x", "ok"}):
        position = next(position for position, cell in enumerate(cells) if text_of(cell).lower() == "x")
        raise Ambiguous(_("Beside ticks or “ok”, an “x” can mean yes or no. Write yes or no instead"), position)

    def read(cell: Cell) -> str:
        word = text_of(cell).lower()
        return "yes" if word in _YES else "no" if word in _NO else text_of(cell)

    return read_each(cells, read)
