"""A draft product certificate (BKI 1.C.1.2), and the data for the builder's plate (BKI 4.A.2.1, IRS 5.9.1)."""

from qms.core.checks import MISSING, amount
from qms.core.standards import BKI, IRS
from qms.core.text import _, in_english, joined
from qms.register.types import SCHEMES
from qms.reports.papers.particulars import UNKNOWN, Particulars
from qms.reports.pdf import blocks
from qms.reports.wording import when
from qms.storage.read import ReadTransaction
from qms.subjects.certification.rules import CERTIFICATE_KINDS

_ON_THE_PLATE = {
    BKI: _(
        "It must state the structural material (BKI 4.A.2.1). The production number identifies the mould (BKI 4.B.4.4)."
    ),
    IRS: _("An open craft also shows its persons, restrictions, certification number and builder (IRS 5.9.1)."),
}
_FOR_THE_SOCIETY = _("For the society to fill in")


@in_english
def draft_certificate(tx: ReadTransaction, hull: str) -> bytes:
    found = Particulars(tx, hull)
    design, release = found.design, found.release
    sizes = [
        _("{label} {value}", label=label, value=amount(value, "m"))
        for label, value in ((_("Length"), design.length_m), (_("Beam"), design.beam_m))
        if value is not None
    ]
    released = release and _("{time} by {name}", time=when(tx, release.released_at), name=release.signed_by)
    lines = [
        *found.builder(),
        *found.identity(),
        (_("Owner of the design"), design.design_owner or UNKNOWN),
        (_("Size"), joined(sizes) if sizes else UNKNOWN),
        *found.service(),
        (
            _("Certification scheme"),
            SCHEMES.get(design.scheme or "", UNKNOWN) if found.standards.classed else _("None"),
        ),
        (_("Certificates held"), _certificates(found)),
        (_("Standards applied"), joined(found.standards.names, "\n")),
        (_("Checked"), joined(found.extent[0], "; ")),
        (_("Not checked"), joined(found.extent[1], "; ")),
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
    return found.document(_("Draft product certificate"), parts, stamp=_("DRAFT"))


@in_english
def plate_data(tx: ReadTransaction, hull: str) -> bytes:
    found = Particulars(tx, hull)
    persons = found.design.persons
    lines = [
        *found.builder(),
        *found.identity(),
        (_("Most persons on board"), UNKNOWN if persons is None else persons),
        (_("Restrictions on use"), found.restrictions()),
        *([(_("Certification number"), _certificates(found))] if found.standards.surveyed else []),
    ]
    notes = [
        _("For the plate maker. The plate must last."),
        *(message for name, message in _ON_THE_PLATE.items() if name in found.standards),
    ]
    parts = [found.notice(), blocks.lines(lines), blocks.paragraph(joined(notes, " "))]
    return found.document(_("Builder's plate data"), parts)


def _certificates(found: Particulars) -> object:
    held = [f"{CERTIFICATE_KINDS[each.kind]} {each.key}" for each in found.certificates]
    afloat = [*found.records["stability-tests"], *found.records["lightweight-surveys"]]
    numbers = {row.certificate for row in afloat if row.certificate and row.hull == found.state.key}
    held += [str(_("Stability {number}", number=number)) for number in sorted(numbers)]
    return joined(held, "\n") if held else UNKNOWN


def _concessions(found: Particulars) -> object:
    granted = [f"{row.concession or _('By the yard')} ({row.key}, {row.nonconformity})" for row in found.concessions()]
    return joined(sorted(granted), "\n") if granted else _("None")
