"""The one page that goes to the customer with the boat."""

from collections.abc import Iterator
from textwrap import shorten
from typing import Any

from qms.core.checks import PASS, amount
from qms.core.paths import record_path
from qms.core.text import Text, _, in_english, joined, some
from qms.gate.records.nonconformities import Nonconformity
from qms.reports.papers.particulars import UNKNOWN, Particulars
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.storage.derived import Status
from qms.storage.read import Reader

_MOST_CONCESSIONS = 4


@in_english
def release_note(book: Reader, hull: str, base_url: str) -> bytes:
    """`base_url` is where the yard's pages are, for the QR code."""
    found = Particulars(book, hull)
    standing, release = found.standing, found.release
    sound = standing.status is Status.RELEASED and not standing.recalled
    parts = [_released(found) if sound else found.notice(), blocks.facts(_boat(found))]
    checked, unchecked = found.extent
    lines: list[tuple[Text, Any]] = [
        (_("Built to"), found.standards.words),
        (_("Checked"), joined(checked, "; ")),
        (_("Not checked"), joined(unchecked, "; ")),
        (_("Restrictions on use"), found.restrictions()),
        (_("Concessions"), _concessions(found)),
    ]
    parts.append(blocks.lines(lines, small=True))
    signed = [book.settings.name, book.settings.address]
    if release:
        day = book.calendar.day(release.released_at)
        signed.insert(0, _("Signed by {name} on {day}", name=release.signed_by, day=day).english)
    about = _("The code leads to this boat's records at the yard. Quote the production number whenever you contact us.")
    parts.append(blocks.with_code(base_url.rstrip("/") + record_path("hulls", hull), filter(None, signed), about))
    return found.document(_("Release note"), parts, stamp="" if sound else _("VOID"))


def _released(found: Particulars) -> Block:
    said = _("This boat's records were reviewed, and it was released to {customer}.", customer=found.standing.customer)
    return blocks.notice(PASS, said)


def _boat(found: Particulars) -> Iterator[tuple[Text, Any]]:
    design = found.design
    yield from (pair for pair in found.identity() if pair[1] is not UNKNOWN)
    sizes = [
        (_("Length"), design.length_m, "m"),
        (_("Beam"), design.beam_m, "m"),
        (_("Greatest engine power"), design.engine_kw, "kW"),
    ]
    yield from ((label, amount(value, unit)) for label, value, unit in sizes if value)
    if design.persons:
        yield _("Most persons on board"), design.persons
    yield from (pair for pair in found.service() if pair[1] is not UNKNOWN)


def _concessions(found: Particulars) -> Text:
    """What each concession is about, in the words of the rules that it covers."""
    book, said = found.book, []
    titles = {rule.id: rule.title for rule in book.rules.on(book.calendar.today)}
    for made in found.concessions():
        row = book.need(Nonconformity, made.nonconformity)
        covered = sorted({finding.rule for finding, by in found.standing.disposed if by.key == made.key})
        what = joined(titles[rule] for rule in covered or row.rules or ()) if row.rules else shorten(row.title, 120)
        terms = {"what": what, "number": made.concession or made.key}
        said.append(_("{what}: accepted as it is ({number})", **terms))
    return some(said, _MOST_CONCESSIONS, "\n") if said else _("None")
