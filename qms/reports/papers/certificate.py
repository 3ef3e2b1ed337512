"""A draft product certificate (BKI 1.C.1.2), and the data for the builder's plate (BKI 4.A.2.1, IRS 5.9.1)."""

from qms.records.designs import SCHEMES
from qms.records.dispositions import WHOLE, Disposition
from qms.records.settings import AdoptedRulebook
from qms.reports.papers.particulars import UNKNOWN, Particulars
from qms.reports.pdf import blocks
from qms.reports.pdf.render import document
from qms.reports.wording import when
from qms.rules.certification import CERTIFICATE_KINDS
from qms.rules.checks import MISSING, amount
from qms.rules.rulebook import parse
from qms.text import _, in_english, joined
from qms.yard.freezing import signed_checks
from qms.yard.opening import raised_on
from qms.yard.reader import Reader

_FOR_THE_SOCIETY = _("For the society to fill in")


@in_english
def draft_certificate(book: Reader, hull: str) -> bytes:
    found = Particulars(book, hull)
    design, release = found.design, found.release
    sizes = [
        _("{label} {value}", label=label, value=amount(value, "m"))
        for label, value in ((_("Length"), design.length_m), (_("Beam"), design.beam_m))
        if value is not None
    ]
    released = release and _("{time} by {name}", time=when(book, release.released_at), name=release.signed_by)
    lines = [
        *found.builder(),
        *found.identity(),
        (_("Owner of the design"), design.design_owner or UNKNOWN),
        (_("Size"), joined(sizes) if sizes else UNKNOWN),
        (_("Certification scheme"), SCHEMES.get(design.scheme or "", UNKNOWN)),
        (_("Certificates held"), _certificates(found)),
        (_("Standards applied"), joined(_standards(found), "\n")),
        (_("Restrictions on use"), found.restrictions()),
        (_("Concessions"), _concessions(found)),
        (_("Released by the yard"), released or blocks.toned(MISSING, _("Not released"))),
        (_("Number and validity"), _FOR_THE_SOCIETY),
    ]
    warning = _("This is a draft for the society to issue. It is not a certificate, and it certifies nothing.")
    parts = [
        blocks.notice(MISSING, warning),
        found.notice(),
        blocks.lines(lines),
        blocks.signatures(_("Place and date of issue"), _("For the society"), _("For the builder")),
    ]
    return document(book, _("Draft product certificate"), _("Hull {hull}", hull=hull), parts, stamp=_("DRAFT"))


@in_english
def plate_data(book: Reader, hull: str) -> bytes:
    found = Particulars(book, hull)
    persons = found.design.persons
    lines = [
        *found.builder(),
        *found.identity(),
        (_("Most persons on board"), UNKNOWN if persons is None else persons),
        (_("Restrictions on use"), found.restrictions()),
        (_("Certification number"), _certificates(found)),
    ]
    note = _(
        "For the plate maker. The plate must last, and must state the structural material (BKI 4.A.2.1). The "
        "production number identifies the mould (BKI 4.B.4.4). An open craft also shows its persons, restrictions, "
        "certification number and builder (IRS 5.9.1)."
    )
    parts = [found.notice(), blocks.lines(lines), blocks.paragraph(note)]
    return document(book, _("Builder's plate data"), _("Hull {hull}", hull=hull), parts)


def _certificates(found: Particulars) -> object:
    held = [f"{CERTIFICATE_KINDS[each.kind]} {each.key}" for each in found.certificates]
    afloat = [*found.records["stability-tests"], *found.records["lightweight-surveys"]]
    numbers = {row.certificate for row in afloat if row.certificate and row.hull == found.state.key}
    held += [str(_("Stability {number}", number=number)) for number in sorted(numbers)]
    return joined(held, "\n") if held else UNKNOWN


def _standards(found: Particulars) -> list[str]:
    """The rulebooks from which this hull's checks came."""
    rulebooks = [parse(row.source) for row in found.book.every(AdoptedRulebook).values()]
    applied = {each.check.rule.id for each in found.checks}
    in_force = [rule for rule in found.book.rules.on(found.state.built_on) if rule.id in applied]
    return sorted({each.title for each in rulebooks if any(each.rules.get(rule.id) == rule for rule in in_force)})


def _concessions(found: Particulars) -> object:
    """Those that name the hull, cover what it rests on, or stood when it was released."""
    records, standing = found.records, found.standing
    numbers: set[str | None] = {decision.disposition.key for decision in standing.decisions}
    numbers |= {made.key for _finding, made in standing.disposed} | {hold.lifted_by for hold in standing.every_hold}
    if found.release:
        numbers |= {check.get("disposition") for check in signed_checks(found.book, found.state.key)}
    # A fault that a person reported has no finding to be covered.
    causes = set(map(raised_on, standing.subjects))
    raised = {row.key for row in records["nonconformities"] if row.cause in causes}
    numbers |= {row.key for row in records["dispositions"] if row.nonconformity in raised and row.scope == WHOLE}
    rows = found.book.among(Disposition, "key", numbers)
    granted = [
        f"{row.concession} ({row.key}, {row.nonconformity})" for row in rows if row.concession and not row.withdrawn_at
    ]
    return joined(sorted(granted), "\n") if granted else _("None")
