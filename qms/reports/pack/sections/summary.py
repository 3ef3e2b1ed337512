"""The first page, and every check counted by rule."""

from collections import Counter
from collections.abc import Iterator

from qms.core.checks import FAIL, MISSING, PASS, Verdict
from qms.core.codes import natural
from qms.core.text import _, abbreviated_list
from qms.gate.records.dispositions import USE_AS_IS
from qms.gate.records.releases import Recall
from qms.reports.pack.sections import Source
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.wording import subject_name, when
from qms.storage.derived import STATUS_NAMES, Status
from qms.storage.write import AUTOMATIC


def summary(source: Source) -> Iterator[Block]:
    period = source.period
    statuses = Counter(hull.status for hull in period.hulls)
    verdicts = sum(source.results.by_rule.values(), Counter[Verdict]())
    nonconformities = period.records["nonconformities"]
    concessions = [row for row in period.records["dispositions"] if row.action == USE_AS_IS or row.concession]
    yield blocks.heading(_("Summary"))
    yield blocks.tiles(
        [
            (_("Hulls built"), len(period.hulls), None),
            *((STATUS_NAMES[s], statuses[s], blocks.STATUS_TONES.get(s)) for s in _STATUSES if _shown(s, statuses)),
        ]
    )
    yield blocks.tiles(
        [
            (_("Checks passed"), verdicts[PASS], PASS),
            (_("Checks failed"), verdicts[FAIL], FAIL),
            (_("Evidence missing"), verdicts[MISSING], MISSING),
            (_("Nonconformities open"), sum(row.closed_at is None for row in nonconformities), FAIL),
            (_("Concessions"), len(concessions), MISSING),
            (_("Corrections by people"), sum(event.entry.who != AUTOMATIC for event in period.corrections), None),
        ]
    )
    yield blocks.paragraph(
        _("The hulls are those built in the period. Statuses and verdicts are as they stood when this pack was made."),
        quiet=True,
    )
    if not period.hulls:
        yield blocks.notice(MISSING, _("No hull was built in this period"))
    if concerns := list(_concerns(source)):
        yield blocks.notice(FAIL if verdicts[FAIL] else MISSING, _("To look at first"), concerns)
    elif period.hulls:
        yield blocks.notice(PASS, _("No check fails, no evidence is missing, and no hull is held"))


_STATUSES = (Status.RELEASED, Status.READY, Status.INCOMPLETE, Status.HELD, Status.SCRAPPED, Status.HISTORY)


def _shown(status: Status, statuses: Counter[str]) -> bool:
    return status is not Status.HISTORY or bool(statuses[status])


def _concerns(source: Source) -> Iterator[object]:
    period = source.period
    if recalled := sorted((row.key for row in source.tx.find(Recall)), key=natural):
        yield _(
            "On the recall list, from any period ({count}): {hulls}",
            count=len(recalled),
            hulls=abbreviated_list(recalled),
        )
    left = period.records.rows["departures"].keys() - period.records.rows["releases"].keys()
    if unsigned := [hull.key for hull in period.hulls if hull.key in left and hull.status != Status.HISTORY]:
        yield _(
            "Left without a signed release ({count}): {hulls}", count=len(unsigned), hulls=abbreviated_list(unsigned)
        )
    for restore in period.records["restores"]:
        if restore.restored_at >= period.start:
            times = {"time": when(source.tx, restore.restored_at), "until": when(source.tx, restore.last_entry_at)}
            yield _("Restored from a backup on {time}. Its last entry was made on {until}", **times)
    if held := [hull.key for hull in period.hulls if hull.status == Status.HELD]:
        yield _("Hulls held ({count}): {hulls}", count=len(held), hulls=abbreviated_list(held))
    if still_open := [row.key for row in period.records["nonconformities"] if row.closed_at is None]:
        yield _(
            "Nonconformities open ({count}): {numbers}", count=len(still_open), numbers=abbreviated_list(still_open)
        )
    late = [
        row.key
        for row in period.records["corrective-actions"]
        if not row.done_on and row.due_on < source.tx.calendar.today
    ]
    if late:
        yield _("Corrective actions overdue ({count}): {numbers}", count=len(late), numbers=abbreviated_list(late))
    for verdict in (FAIL, MISSING):
        titles = Counter(found.title for found in source.results.findings if found.verdict is verdict)
        if titles:
            rules = abbreviated_list((f"{title} ({count})" for title, count in titles.most_common()), 6)
            yield _("Failed: {rules}", rules=rules) if verdict is FAIL else _("Missing: {rules}", rules=rules)


def checks(source: Source) -> Iterator[Block]:
    rules = sorted(source.results.by_rule.items(), key=lambda pair: (not pair[1][FAIL], not pair[1][MISSING], pair[0]))
    if rules:
        yield blocks.table(
            [_("Rule"), _("Id"), _("Clause"), _("Pass"), _("Fail"), _("Missing")],
            (
                [title, rule, clause, n[PASS], blocks.counted(FAIL, n[FAIL]), blocks.counted(MISSING, n[MISSING])]
                for (rule, title, clause), n in rules
            ),
        )


def findings(source: Source) -> Iterator[Block]:
    """Subjects of which the same is said share a line."""
    for verdict, title in ((FAIL, _("Failures")), (MISSING, _("Missing evidence"))):
        alike: dict[tuple[str, str, str], list[str]] = {}
        for found in (found for found in source.results.findings if found.verdict is verdict):
            name = subject_name(found.subject_kind, found.subject)
            alike.setdefault((found.title, found.clause, found.message), []).append(name)
        if alike:
            yield blocks.heading(f"{title} ({sum(map(len, alike.values()))})", 2)
            if verdict is FAIL:
                note = _("A failure stays listed after a disposition or a concession: see the nonconformities.")
                yield blocks.paragraph(note, quiet=True)
            yield blocks.table(
                [_("Rule"), _("Subject"), _("Finding")],
                (
                    [blocks.toned(verdict, f"{rule}\n{clause}"), abbreviated_list(names, 12), message]
                    for (rule, clause, message), names in alike.items()
                ),
                500,
            )
