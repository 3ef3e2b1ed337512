"""Brings a catalogue in line with the source, and finds translations that would break a page."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from babel.messages import pofile

from web.translations.catalogue import read

_SIGNS = re.compile(r"\{[^{}]*\}|%\(\w+\)[a-z]|%%|<[^<>]*>|[{}%<>&\"]")


def update(path: Path, messages: Mapping[str, list[str]]) -> list[str]:
    """Add new messages and drop unused ones. Return the messages that still need translating."""
    catalogue = read(path)
    for gone in [message.id for message in catalogue if message.id and message.id not in messages]:
        catalogue.delete(gone)
    for text, files in messages.items():
        message = catalogue.get(text) or catalogue.add(text)
        # No line numbers: they would change with every edit.
        message.locations = [(files[0], 0)]
    with path.open("wb") as file:
        pofile.write_po(file, catalogue, width=0, sort_output=True, include_lineno=False)
    return sorted(text for text in messages if not catalogue[text].string or catalogue[text].fuzzy)


def fits(source: str, translation: str) -> bool:
    """Whether both texts have the same placeholders and markup.

    Templates trust translations as they trust their own text.
    """
    return Counter(_SIGNS.findall(source)) == Counter(_SIGNS.findall(translation))
