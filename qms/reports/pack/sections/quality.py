"""What went wrong, what was decided about it, and what was changed afterwards."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from qms.core.checks import FAIL, MISSING
from qms.core.codes import natural
from qms.core.text import _, abbreviated_list
from qms.gate.records.dispositions import ACTIONS, USE_AS_IS, WHOLE
from qms.gate.records.reviews import GROUNDS, OUTCOMES
from qms.gate.reviews import correction_of
from qms.reports.pack.sections import Source
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.wording import changes, event_table, subject_name, when
from qms.storage.write import AUTOMATIC

MOST_CORRECTIONS = 2000
_DECISION = ("number", "nonconformity", "action", "grounds", "decided_by", "decided_at", "withdrawn_at")


def nonconformities(source: Source) -> Iterator[Block]:
    tx, dispositions = source.tx, source.take("dispositions")
    source.shown |= {"hull-dispositions", "acceptances"}
    held, decided = defaultdict(list), defaultdict(list)
    for hold in source.take("holds"):
        held[hold.nonconformity].append(hold.hull)
    for row in dispositions:
        decided[row.nonconformity].append(f"{row.key}: {ACTIONS[row.action]}")
    if rows := sorted(source.take("nonconformities"), key=lambda row: row.closed_at is not None):
        yield blocks.table(
            [_("Number"), _("Opened"), _("What, and why"), _("Hulls touched"), _("Decisions"), _("Closed")],
            (
                [
                    row.key,
                    tx.calendar.day(row.opened_at),
                    row.title + (f"\n{_('Cause: {cause}', cause=row.root_cause)}" if row.root_cause else ""),
                    abbreviated_list(sorted(held[row.key], key=natural), 3),
                    "\n".join(decided[row.key]),
                    tx.calendar.day(row.closed_at) if row.closed_at else blocks.toned(FAIL, _("Open")),
                ]
                for row in rows
            ),
            500,
        )
    if concessions := [row for row in dispositions if row.action == USE_AS_IS or row.concession]:
        named = defaultdict(list)
        for each in source.period.records["hull-dispositions"]:
            named[each.disposition].append(each.hull)
        whole = {row.key: subject_name(row.subject_kind, row.subject) for row in rows if row.subject}
        yield blocks.heading(_("Concessions ({count})", count=len(concessions)), 2)
        yield blocks.table(
            [_("Number"), _("Reference"), _("Covers"), _("Grounds"), _("Decided"), _("Withdrawn")],
            (
                [
                    f"{row.key}\n{row.nonconformity}",
                    row.concession,
                    row.material
                    or (whole.get(row.nonconformity) if row.scope == WHOLE else abbreviated_list(named[row.key], 6)),
                    row.grounds,
                    f"{when(tx, row.decided_at)}\n{row.decided_by}",
                    when(tx, row.withdrawn_at),
                ]
                for row in concessions
            ),
        )
    yield from source.listed("dispositions", _DECISION)
    for name in ("reinspections", "corrective-actions"):
        yield from source.listed(name)


def corrections(source: Source) -> Iterator[Block]:
    yield from _reviews(source)
    every = source.period.corrections
    by_people = [event for event in every if event.entry.who != AUTOMATIC]
    if by_people:
        note = _("Each correction and void of the period's records, and each that was made in the period.")
        yield blocks.paragraph(note, quiet=True)
        yield event_table(source.tx, by_people, MOST_CORRECTIONS)
    rest = by_people[MOST_CORRECTIONS:] + [event for event in every if event.entry.who == AUTOMATIC]
    if reasons := Counter((event.entry.who, str(event.kind.plural), event.entry.reason) for event in rest):
        yield blocks.heading(_("Further corrections, by reason"), 2)
        yield blocks.table(
            [_("By"), _("Records"), _("Reason"), _("Count")], ([*message, n] for message, n in reasons.most_common())
        )


def _reviews(source: Source) -> Iterator[Block]:
    tx, reviews = source.tx, sorted(source.take("reviews"), key=lambda row: row.outcome is not None)
    if not reviews:
        return
    rows = []
    for review in reviews[:MOST_CORRECTIONS]:
        found = correction_of(tx, review)
        outcome = blocks.toned(MISSING, _("Waiting"))
        if review.outcome:
            outcome = f"{OUTCOMES[review.outcome]}\n{when(tx, review.closed_at)}\n{review.closed_by}"
        what = "\n".join(f"{event.entry.who}: {changes(event)} {event.entry.reason}".strip() for event in found.events)
        record = f"{found.kind.singular} {found.kind.caption(review.record)}"
        rows.append([review.key, record, GROUNDS[review.grounds], what, outcome])
    yield blocks.heading(_("Reviews of corrections ({count})", count=len(reviews)), 2)
    header = [_("Number"), _("Record"), _("Why it needs a review"), _("Change"), _("Outcome")]
    yield blocks.table(header, [*rows, *([] for _review in reviews[MOST_CORRECTIONS:])], MOST_CORRECTIONS)
    yield blocks.heading(_("Corrections"), 2)
