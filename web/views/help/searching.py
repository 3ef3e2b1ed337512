"""Finds the sections of the manual that have every word asked for."""

import re
from typing import NamedTuple

from web.views.help.manual import Page, Section, names, page_named

_MOST_WORDS = 10
_BEFORE, _EXCERPT = 60, 220


class Hit(NamedTuple):
    page: Page
    section: Section
    excerpt: str


def search(text: str) -> list[Hit]:
    """The best first. A word also finds longer ones that begin with it, so `seal` finds `seals`."""
    asked = [word for each in text.lower().split() if (word := each.strip("\"'“”.,;:?!()"))][:_MOST_WORDS]
    if not asked:
        return []
    words = [re.compile(rf"(?<![^\W_]){re.escape(word)}", re.IGNORECASE) for word in asked]
    ranked = []
    for page in map(page_named, names()):
        for section in page.sections:
            if all(word.search(section.title) or word.search(section.text) for word in words):
                rank = (
                    section.title.lower() == " ".join(asked),
                    sum(bool(word.search(section.title)) for word in words),
                    " ".join(asked) in section.text.lower(),
                    sum(len(word.findall(section.text)) for word in words),
                )
                ranked.append((rank, Hit(page, section, _excerpt(section.text.strip(), words))))
    return [hit for _rank, hit in sorted(ranked, key=lambda pair: pair[0], reverse=True)]


def _excerpt(text: str, words: list[re.Pattern[str]]) -> str:
    first = min((match.start() for word in words if (match := word.search(text))), default=0)
    start = text.rfind(" ", 0, max(first - _BEFORE, 0)) + 1
    end = text.find(" ", start + _EXCERPT)
    return ("… " if start else "") + (text[start:] if end < 0 else f"{text[start:end]} …")
