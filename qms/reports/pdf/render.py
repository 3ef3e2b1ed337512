"""Turns blocks into a PDF."""

import json
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from qms.core.text import _, plain
from qms.reports.pdf import glyphs
from qms.reports.pdf.blocks import Block
from qms.storage.appender import head
from qms.storage.read import ReadTransaction


def typeset(template: str, data: dict[str, Any]) -> bytes:
    import typst

    text = json.dumps(data, ensure_ascii=False, default=lambda v: plain(v) if isinstance(v, Decimal) else str(v))
    inputs = {"families": json.dumps(glyphs.FAMILIES), "data": text, "glyph-note": ""}
    if lacking := glyphs.undrawable(text):
        note = _("[U+…] is the Unicode number of a character that could not be printed. The record itself has it.")
        inputs |= {"data": glyphs.spelt_out(text, lacking), "glyph-note": str(note)}
    # Tags would make a long report twenty times larger.
    pdf: bytes = typst.compile(glyphs.FOLDER / template, font_paths=glyphs.fonts(), sys_inputs=inputs, pdf_tags=False)
    return pdf


def document(
    tx: ReadTransaction, title: object, subtitle: object, blocks: Iterable[Block], *, stamp: object = ""
) -> bytes:
    """Return an A4 PDF. Each page shows when it was made and the ledger's length, with `stamp` printed across it."""
    entries, last = head(tx.connection)
    made = tx.now.astimezone(tx.calendar.zone).strftime("%Y-%m-%d %H:%M")
    source = _(
        "Made by Hullbook on {time} ({zone}) at ledger entry {entries}, head {head}…",
        time=made,
        zone=tx.settings.timezone,
        entries=entries,
        head=last[:16],
    )
    frame = {"yard": tx.settings.name, "title": title, "subtitle": subtitle, "source": source, "stamp": stamp}
    return typeset("document.typ", frame | {"blocks": list(blocks)})
