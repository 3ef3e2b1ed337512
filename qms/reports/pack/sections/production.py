"""What was built, from what, and how steadily."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from qms.core.checks import FAIL, worst
from qms.core.codes import natural
from qms.core.spc import ENOUGH
from qms.core.standards import PROCESSES
from qms.core.text import Text, _, joined
from qms.register.types import Mould
from qms.reports.pack.sections import MOST_RECORDS, Source
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.pdf.charts import control_charts
from qms.reports.wording import WORST_FIRST, evidence, subject_name
from qms.storage.derived import STATUS_NAMES, HullState, Link, Status
from qms.subjects.cutups.services import counts
from qms.subjects.moulding.control_charts import Series, recipes_of, series_of

_CHARTS_A_PAGE = 8
_COUNT_STATES = {
    "ok": (None, _("In order")),
    "soon": ("missing", _("Cut-up soon")),
    "due": (FAIL, _("Cut-up due")),
    "overdue": (FAIL, _("Cut-up overdue")),
}


def production(source: Source) -> Iterator[Block]:
    hulls = source.period.hulls
    source.shown |= {"hulls", "mouldings", "releases", "signed-checks", "departures"}
    if not hulls:
        return
    statuses = [s for s in Status if s is not Status.HISTORY or any(hull.status == s for hull in hulls)]
    groups: dict[tuple[str, str, str], list[HullState]] = defaultdict(list)
    months: dict[str, list[HullState]] = defaultdict(list)
    for hull in hulls:
        groups[hull.type, hull.process, hull.mould or ""].append(hull)
        months[hull.built_on.strftime("%Y-%m")].append(hull)

    def tally(group: list[HullState]) -> list[object]:
        counted = Counter(hull.status for hull in group)
        tones = {s: tone for s, tone in blocks.STATUS_TONES.items() if tone != "pass"}
        left = sum(hull.key in source.period.records.rows["departures"] for hull in group)
        return [len(group), *(blocks.counted(tones.get(s), counted[s]) for s in statuses), left]

    header = [_("Built"), *(STATUS_NAMES[s] for s in statuses), _("Left the yard")]
    yield blocks.heading(_("By type and mould"), 2)
    yield blocks.table(
        [_("Hull type"), _("Process"), _("Mould"), *header],
        ([design, PROCESSES[way], mould, *tally(group)] for (design, way, mould), group in sorted(groups.items())),
    )
    yield blocks.heading(_("By month"), 2)
    yield blocks.table([_("Month"), *header], ([month, *tally(group)] for month, group in sorted(months.items())))


def process(source: Source) -> Iterator[Block]:
    tx, period = source.tx, source.period
    used = sorted({hull.mould for hull in period.hulls if hull.mould}, key=natural)
    key = _(
        "Solid lines are the recipe's limits, and dashed lines the mean and the control limits of an individuals "
        "chart. A cross is a hull outside the recipe. A ring completes a run rule, which warns but judges no hull."
    )
    too_few = _("A chart needs at least {count} hulls.", count=ENOUGH)
    legend = [blocks.paragraph(key, quiet=True)]
    for mould in (tx.every(Mould)[code] for code in used):
        for recipe in recipes_of(tx, mould):
            found = [each for each in series_of(tx, mould, recipe, period.first, period.last, None) if each.values]
            if found:
                yield from legend
                legend = []
                charted = [series for series in found if series.chart]
                parts = [
                    blocks.heading(_("Mould {mould}, recipe {recipe}", mould=mould.key, recipe=recipe.key), 2),
                    _statistics(found),
                    control_charts(charted) if charted else blocks.paragraph(too_few),
                ]
                yield from [blocks.together(parts)] if len(found) <= _CHARTS_A_PAGE else parts


def _statistics(found: list[Series]) -> Block:
    def line(series: Series) -> list[object]:
        band, values = series.band, series.values
        cpk = series.capability.cpk if series.capability else None
        outside = blocks.counted(FAIL, sum(not band.limits.hold(value) for value in values))
        spread = [min(values), f"{sum(values) / len(values):.2f}", max(values)]
        steadiness = [None if cpk is None else f"{cpk:.2f}", len(series.signals) if series.chart else None]
        return [band.label, band.limits.words(band.unit), len(values), *spread, *steadiness, outside]

    header = [_("Value"), _("Recipe"), _("Hulls"), _("Least"), _("Mean"), _("Most"), "Cpk", _("Signals"), _("Outside")]
    return blocks.table(header, map(line, found))


def lots(source: Source) -> Iterator[Block]:
    uses: dict[str, list[Link]] = defaultdict(list)
    for link in source.tx.where_in(Link, "hull", source.period.numbers, subject_kind="lots"):
        uses[link.subject].append(link)
    verdicts = source.results.verdicts
    rows = sorted(source.take("lots"), key=lambda lot: WORST_FIRST[verdicts.get(("lots", lot.key))])
    if rows:
        yield blocks.paragraph(_("Each lot received or used in the period, with its use in the period."), quiet=True)
        header = [_("Lot"), _("Material"), _("Supplier and lot"), _("Received"), _("Certificate"), _("Delivered (kg)")]
        yield blocks.table(
            [*header, _("Used (kg)"), _("Hulls"), _("Verdict")],
            (
                [
                    *(lot.key, lot.material, joined(filter(None, [lot.supplier, lot.supplier_lot])), lot.received_on),
                    *(
                        lot.certificate,
                        lot.quantity_kg,
                        sum((link.kg or 0 for link in uses[lot.key]), Decimal()) or None,
                    ),
                    len({link.hull for link in uses[lot.key]}),
                    blocks.verdict(verdict) if (verdict := verdicts.get(("lots", lot.key))) else None,
                ]
                for lot in rows
            ),
            2 * MOST_RECORDS,
        )


def cutups(source: Source) -> Iterator[Block]:
    source.shown |= {"cutups", "moulds"}
    yield from judged(source, "cutups")
    if current := counts(source.tx):
        yield blocks.heading(_("Each mould's count when this pack was made"), 2)
        yield blocks.table(
            [_("Mould"), _("Hull type"), _("Hulls since a passed cut-up"), _("Limit"), _("State")],
            ([c.mould, c.type, c.since_cutup, c.limit, blocks.toned(*_COUNT_STATES[c.state])] for c in current),
        )


def judged(source: Source, kind_name: str, title: Text | None = None) -> Iterator[Block]:
    """Each subject of a kind with the sentences of its checks, the worst first."""
    found = sorted(source.results.of_kind(kind_name), key=lambda pair: WORST_FIRST[worst(c.verdict for c in pair[1])])
    if found:
        if title:
            yield blocks.heading(title, 2)
        yield blocks.table(
            [_("Subject"), _("Rule"), _("Evidence"), _("Verdict")],
            (
                [subject_name(kind_name, key), f"{check.rule.title}\n{check.rule.clause}", evidence(check), shown]
                for key, checks in found
                for check in checks
                for shown in [blocks.verdict(check.verdict)]
            ),
            2 * MOST_RECORDS,
        )
