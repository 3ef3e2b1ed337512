"""Finds the encoding of a text file."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from qms.core.errors import Refused
from qms.core.text import _

WESTERN = "cp1252"
# The byte order mark of UTF-32 begins like that of UTF-16, so UTF-32 is tested first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Two full-width characters in a row, whose first bytes would be punctuation in Western text.
_JAPANESE = re.compile(rb"(?:[\x82\x83\x88-\x9f][\x40-\xfc]){2}")
_PRIVATE = re.compile("[\ue000-\uf8ff]")
# Byte sequences that do not occur in Western text.
_NOT_WESTERN = re.compile(
    rb"""
    [\x81\x8d\x8f\x90\x9d]                              # a byte that cp1252 leaves undefined
    | [\xc0-\xff]{5}                                    # a word of accents alone
    | (?=[\xa1-\xff]{4}) [\xc0-\xff]{0,3} [\xa1-\xbf]   # a run of accents and signs
    | [a-zA-Z] [\xb3\xb9\xbf\xaf\xbe] [a-z\xe0-\xff]    # a sign within a word
    | [a-z]{2} [a-ln-z] [\xb3\xb9]                      # a sign at the end of a word, except in cm3
    | [\xa3\xaf] [a-z]{2}                               # a sign at the start of a word
    | [\xc2\xc3] [\x80-\xbf]                            # a piece of UTF-8
    """,
    re.VERBOSE,
)


class Decoded(NamedTuple):
    text: str
    encoding: str


def decode(content: bytes, encoding: str = "", *, lenient: bool = False) -> Decoded:
    """`encoding` is used only if the file is not Unicode. With `lenient`, an unknown code page is read as Western."""
    if marked := _unicode_form(content):
        return _as(content, marked)
    with suppress(UnicodeError):
        return _as_text(content.decode(), "utf-8")
    if encoding:
        return _as(content, encoding)
    with suppress(UnicodeError):
        if _JAPANESE.search(content) and not _PRIVATE.search(text := content.decode("cp932")):
            return _as_text(text, "cp932")
    decoded = _as_text(content.decode(WESTERN, "replace"), WESTERN)
    if not lenient and (odd := _NOT_WESTERN.search(content)):
        message = _(
            "Line {line} is neither UTF-8 nor Western European text. Save the file as UTF-8, "
            "or choose its encoding (such as --encoding cp1250)",
            line=content.count(b"\n", 0, odd.start()) + 1,
        )
        raise Refused(message)
    return decoded


def _unicode_form(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a byte order mark, UTF-16 shows as a zero in nearly every second byte.
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _as(content: bytes, encoding: str) -> Decoded:
    try:
        return _as_text(content.decode(encoding), encoding)
    except LookupError:
        raise Refused(_("“{name}” is no encoding. Write one like cp1250", name=encoding)) from None
    except UnicodeError:
        raise Refused(_("It is damaged, or is not {name} text. Save it again as UTF-8", name=encoding)) from None


def _as_text(text: str, encoding: str) -> Decoded:
    # Old programs end a file with Ctrl-Z, and loggers pad theirs with zeros.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text or text.startswith("%PDF-"):
        raise Refused(_("It is neither text nor a workbook. Save it as CSV, xlsx, xls or ods"))
    return Decoded(text, encoding)
