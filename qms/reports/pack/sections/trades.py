"""Welding, laminating, tests afloat, sampling, calibration and certification."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from qms.core.checks import FAIL, MISSING, PASS, Verdict
from qms.core.codes import natural
from qms.core.text import _, joined
from qms.reports.pack.sections import MOST_RECORDS, Source
from qms.reports.pack.sections.production import judged
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.wording import WORST_FIRST, evidence
from qms.storage.derived import HullState
from qms.storage.kinds import kinds
from qms.subjects.laminating.laminate_tests import gathered, result_of, scopes_of
from qms.subjects.laminating.records import ITS_HULL, SCOPES


def welding(source: Source) -> Iterator[Block]:
    by_welder = defaultdict(list)
    for weld in source.take("welds"):
        by_welder[weld.welder or ""].append(weld)
    if by_welder:
        rows = []
        for welder in sorted(by_welder, key=natural):
            welds = by_welder[welder]
            days = sorted(source.tx.calendar.day(weld.welded_at) for weld in welds)
            n: Counter[Verdict | None] = Counter(source.results.verdict_of(kinds()["welds"], weld) for weld in welds)
            procedures = joined(sorted({weld.procedure for weld in welds if weld.procedure}))
            verdicts = [n[PASS], blocks.counted(FAIL, n[FAIL]), blocks.counted(MISSING, n[MISSING])]
            rows.append([welder or _("Not recorded"), procedures, days[0], days[-1], len(welds), *verdicts])
        yield blocks.heading(_("Welds by welder"), 2)
        header = [_("Welder"), _("Procedures"), _("First"), _("Last"), _("Welds"), _("Pass"), _("Fail"), _("Missing")]
        yield blocks.table(header, rows)
    source.shown |= {"weld-tests", "weld-signoffs"}
    yield from judged(source, "weld-tests", _("Tests of welded specimens"))


def laminating(source: Source) -> Iterator[Block]:
    tests, specimens = [], source.take("laminate-tests")
    hulls = source.tx.by_key(HullState, (row.hull for row in specimens))
    for test in gathered(specimens):
        tests.append((test, result_of(source.tx, test, hulls[test.hull]).check))
    if tests:
        yield blocks.heading(_("Laminate tests"), 2)
        yield blocks.table(
            [_("Hull"), _("Stands for"), _("Property"), _("Evidence"), _("Verdict")],
            (
                [
                    test.hull,
                    joined({SCOPES[scope.stands_for] for scope in scopes_of(test.specimens)} or [SCOPES[ITS_HULL]]),
                    f"{check.rule.title}\n{check.rule.clause}",
                    evidence(check),
                    blocks.verdict(check.verdict),
                ]
                for test, check in sorted(tests, key=lambda pair: WORST_FIRST[pair[1].verdict])
            ),
            2 * MOST_RECORDS,
        )
    by_month = defaultdict(list)
    for reading in source.take("climate"):
        by_month[reading.workshop, source.tx.calendar.day(reading.read_at).strftime("%Y-%m")].append(reading)
    if by_month:
        rows = []
        for (workshop, month), readings in sorted(by_month.items()):
            row = [workshop, month, len(readings)]
            for field in ("temperature_c", "humidity_pct"):
                values = [value for reading in readings if (value := getattr(reading, field)) is not None]
                row += [min(values, default=None), max(values, default=None)]
            rows.append(row)
        yield blocks.heading(_("Workshop climate"), 2)
        extremes = [_("Coldest (°C)"), _("Warmest (°C)"), _("Driest (%)"), _("Dampest (%)")]
        yield blocks.table([_("Workshop"), _("Month"), _("Readings"), *extremes], rows)


def sampling(source: Source) -> Iterator[Block]:
    source.shown.add("inspection-members")
    yield from source.listed("inspection-schemes")
    yield from source.listed("inspections", ("number", "type", "delivery", "size", "formed_at", "plan", "seed"))
    yield from judged(source, "inspections", _("Results"))
    if examined := source.take("examinations"):
        faulty = [row for row in examined if row.nonconforming]
        message = _("{count} examinations were made, and {bad} found a fault.", count=len(examined), bad=len(faulty))
        yield blocks.paragraph(message)
        fields = ("number", "inspection", "hull", "nonconforming", "found", "examined_at", "examined_by")
        yield from source.listed("examinations", fields, faulty)
    yield from source.listed("switching-decisions")


def calibrations(source: Source) -> Iterator[Block]:
    yield from source.listed("instruments")
    # Whatever was valid in the period, and the next one, which tells how the instrument had kept.
    every, first = source.take("calibrations"), source.period.first
    yield from source.listed("calibrations", rows=[row for row in every if (row.valid_until or first) >= first])


def certification(source: Source) -> Iterator[Block]:
    fields = ("certificate", "kind", "types", "material", "issued_on", "valid_until", "withdrawn_on", "restrictions")
    yield from source.listed("certificates", fields)
    for name in ("spot-checks", "audit-notes"):
        yield from source.listed(name)
