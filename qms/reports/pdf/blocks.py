"""The parts that a document is made of. document.typ draws each."""

import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import segno

from qms.core.checks import FAIL, MISSING, PASS, Verdict
from qms.core.text import _, plain
from qms.storage.derived import Status

Block = dict[str, Any]
VERDICT_NAMES = {PASS: _("Pass"), FAIL: _("Fail"), MISSING: _("Missing")}
STATUS_TONES = {Status.READY: PASS, Status.RELEASED: PASS, Status.HELD: FAIL, Status.INCOMPLETE: MISSING}
_LONGEST_WORD, _WIDEST, _KEPT_TOGETHER = 22, 130, 14


def cell(value: object) -> str | Block:
    if isinstance(value, dict):
        return value
    return "–" if value is None or value == "" else plain(value) if isinstance(value, Decimal) else str(value)


def toned(tone: str | None, value: object) -> str | Block:
    """Text with the colour and the mark of a verdict."""
    return {"tone": tone, "text": cell(value)} if tone else cell(value)


def verdict(value: str) -> str | Block:
    return toned(value, VERDICT_NAMES[Verdict(value)])


def counted(tone: str | None, number: int) -> str | Block:
    """A count that is shown in its tone, unless it is zero."""
    return toned(tone if number else None, number)


def heading(text: object, level: int = 1) -> Block:
    return {"is": "heading", "text": cell(text), "level": level}


def paragraph(text: object, *, quiet: bool = False) -> Block:
    return {"is": "paragraph", "text": cell(text), "quiet": quiet}


def notice(tone: str, title: object, lines: Iterable[object] = ()) -> Block:
    return {"is": "notice", "tone": tone, "text": cell(title), "lines": [cell(line) for line in lines]}


def tiles(figures: Iterable[tuple[object, int, str | None]]) -> Block:
    """Large figures, each with its label. A figure is shown in its tone, unless it is zero."""
    items = [{"label": cell(label), "text": str(n), "tone": tone if n else None} for label, n, tone in figures]
    return {"is": "tiles", "items": items}


def facts(pairs: Iterable[tuple[object, object]]) -> Block:
    return {"is": "facts", "items": [[cell(label), cell(value)] for label, value in pairs]}


def lines(pairs: Iterable[tuple[object, object]], *, small: bool = False) -> Block:
    """Labels beside their values, as on a certificate."""
    return {"is": "lines", "small": small, "items": [[cell(label), cell(value)] for label, value in pairs]}


def with_code(address: str, lines: Iterable[object], note: object) -> Block:
    """Some lines beside the QR code of an address."""
    svg = io.BytesIO()
    segno.make(address, error="m", micro=False).save(svg, kind="svg", border=0, xmldecl=False, omitsize=True)
    return {"is": "code", "svg": svg.getvalue().decode(), "lines": [cell(line) for line in lines], "text": cell(note)}


def signatures(*labels: object) -> Block:
    return {"is": "signatures", "items": [cell(label) for label in labels]}


def together(parts: Iterable[Block]) -> Block:
    """Parts that are kept together on one page. They must fit on a page."""
    return {"is": "together", "blocks": list(parts)}


def contents(title: object) -> Block:
    return {"is": "contents", "text": cell(title)}


def table(header: Sequence[object], rows: Iterable[Sequence[object]], most: int = 2000) -> Block:
    """A table of at most `most` rows, with a note of how many were left out. Put the most important rows first."""
    every = list(rows)
    shown = [[cell(value) for value in row] for row in every[:most]]
    titles = [str(title) for title in header]
    columns = [[_text(row[index]) for row in shown] for index in range(len(titles))]
    more = _("{count} more rows are not printed. The workbook has them all.", count=len(every) - most)
    return {
        "is": "table",
        "header": titles,
        "rows": shown,
        "long": sum(max(map(_lines, row)) for row in shown) > _KEPT_TOGETHER,
        "widths": _widths(titles, columns),
        "numeric": [any(map(_is_number, texts)) and all(t == "–" or _is_number(t) for t in texts) for texts in columns],
        "more": cell(more) if len(every) > most else "",
    }


def _text(value: str | Block) -> str:
    return value if isinstance(value, str) else value["text"]


def _lines(value: str | Block) -> int:
    """About how many lines a cell takes."""
    return len(_text(value)) // 30 + _text(value).count("\n") + 1


def _is_number(text: str) -> bool:
    return text.removeprefix("-").replace(".", "", 1).isdecimal()


def _widths(titles: list[str], columns: list[list[str]], room: int = 122) -> list[float]:
    """Return the column widths in characters.

    Each column fits its longest word, and columns that wrap share the rest.
    """
    least, wanted = [], []
    for title, texts in zip(titles, columns, strict=True):
        word = max(len(word) for text in (title, "–", *texts) for word in text.split() or [""])
        line = max(len(line) for text in (title, *texts) for line in text.split("\n"))
        least.append(min(word, _LONGEST_WORD) + 4)
        wanted.append(max(least[-1], min(line, _WIDEST) + 3))
    short = sum(wanted) - sum(least)
    share = min(1.0, max(0, room - sum(least)) / short) if short else 0
    return [low + (high - low) * share for low, high in zip(least, wanted, strict=True)]
