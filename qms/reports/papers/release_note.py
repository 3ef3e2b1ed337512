"""The one page that goes to the customer with the boat."""

from collections.abc import Iterator
from textwrap import shorten
from typing import Any

from qms.core.checks import PASS, amount
from qms.core.paths import record_path
from qms.core.text import Text, _, abbreviated_list, in_english, joined
from qms.gate.records.nonconformities import Nonconformity
from qms.reports.papers.particulars import UNKNOWN, Particulars
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.storage.derived import Status
from qms.storage.read import ReadTransaction

_MOST_CONCESSIONS = 4


@in_english
def release_note(tx: ReadTransaction, hull: str, base_url: str) -> bytes:
    """`base_url` is where the yard's pages are, for the QR code."""
    found = Particulars(tx, hull)
    assessment, release = found.assessment, found.release
    sound = assessment.status is Status.RELEASED and not assessment.recalled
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
    signed = [tx.settings.name, tx.settings.address]
    if release:
        day = tx.calendar.day(release.released_at)
        signed.insert(0, _("Signed by {name} on {day}", name=release.signed_by, day=day).english)
    about = _("The code leads to this boat's records at the yard. Quote the production number whenever you contact us.")
    parts.append(blocks.with_code(base_url.rstrip("/") + record_path("hulls", hull), filter(None, signed), about))
    return found.document(_("Release note"), parts, stamp="" if sound else _("VOID"))


def _released(found: Particulars) -> Block:
    message = _(
        "This boat's records were reviewed, and it was released to {customer}.", customer=found.assessment.customer
    )
    return blocks.notice(PASS, message)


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
    tx, lines = found.tx, []
    titles = {rule.id: rule.title for rule in tx.rules.on(tx.calendar.today)}
    for made in found.concessions():
        row = tx.get_or_raise(Nonconformity, made.nonconformity)
        covered = sorted({finding.rule for finding, by in found.assessment.disposed if by.key == made.key})
        what = joined(titles[rule] for rule in covered or row.rules or ()) if row.rules else shorten(row.title, 120)
        terms = {"what": what, "number": made.concession or made.key}
        lines.append(_("{what}: accepted as it is ({number})", **terms))
    return abbreviated_list(lines, _MOST_CONCESSIONS, "\n") if lines else _("None")
