"""Welders' certificates, and the employer's confirmations that keep them alive."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from qms.errors import Problem
from qms.records import fields as f
from qms.records.designs import OF_POLYETHYLENE
from qms.records.kinds import Record, all_of, in_order, kind
from qms.records.procedures import WELDING_PROCESSES
from qms.records.relevance import Relevance
from qms.records.sections import WELDING
from qms.records.sharing import AnyOf, Sharing
from qms.rules.standards import CLASS
from qms.text import _

_WELDER_RULES = ("weld.welder", "weld.continuity")


def _prolongation_is_whole(row: "Qualification") -> Iterator[Problem]:
    if row.prolonged_until and row.expires_on is None:
        yield Problem(_("A prolonged certificate needs its original last day too"), "expires_on")
    if (row.prolonged_on is None) != (row.prolonged_until is None):
        blank = "prolonged_until" if row.prolonged_on else "prolonged_on"
        yield Problem(_("A prolongation needs both the day it was granted and its last day"), blank)


@kind(
    "qualifications",
    _("Welder's certificate"),
    _("Welders' certificates"),
    section=WELDING,
    about=_("What a welder may weld, and until when, as the certificate states it."),
    listed=("certificate", "welder", "process", "thickness_min_mm", "thickness_max_mm", "expires_on", "withdrawn_on"),
    searched=("certificate", "welder"),
    sets_limits=True,
    validate=all_of(
        in_order("thickness_min_mm", "thickness_max_mm"),
        in_order("issued_on", "expires_on"),
        in_order("issued_on", "prolonged_on"),
        in_order("issued_on", "withdrawn_on"),
        in_order("expires_on", "prolonged_until"),
        in_order("prolonged_on", "prolonged_until"),
        _prolongation_is_whole,
    ),
    applies=[OF_POLYETHYLENE],
    relevance=Relevance(
        optional=[
            ([], "material_group prolonged_on prolonged_until prolongation_scan withdrawn_on withdrawal_reason notes")
        ]
    ),
    sharing=Sharing(
        unread="standard scan prolongation_scan withdrawal_reason",
        reach=(AnyOf("procedures"),),
        answers=_WELDER_RULES,
        renewal="prolonged_on prolonged_until",
    ),
)
class Qualification(Record, table=True):
    welder: str = f.code(
        _("Welder"), required=True, index=True, names="welders", help=_("A name or stamp. It needs no account.")
    )
    certificate: str = f.key(_("Certificate number"))
    standard: str | None = f.code(_("Standard"), help=_("Such as EN 13067."))
    process: str = f.choice(_("Process"), WELDING_PROCESSES, required=True, group=_("Scope"))
    material_group: str | None = f.code(_("Material group"), help=_("Leave blank if the certificate names none."))
    thickness_min_mm: Decimal | None = f.number(_("Thinnest"), "mm")
    thickness_max_mm: Decimal | None = f.number(_("Thickest"), "mm")
    issued_on: date = f.day(_("Issued on"), required=True, group=_("Validity"))
    expires_on: date | None = f.day(_("Last day"), future=True, aliases=("valid_until", "expiry"))
    scan: str | None = f.file(_("Scan of the certificate"))
    prolonged_on: date | None = f.day(_("Prolonged on"), group=_("Prolongation"))
    prolonged_until: date | None = f.day(_("Prolonged until"), future=True)
    prolongation_scan: str | None = f.file(_("Scan of the prolongation"))
    withdrawn_on: date | None = f.day(
        _("Withdrawn from"), future=True, group=_("Withdrawal"), help=_("It covers no weld from this day on.")
    )
    withdrawal_reason: str | None = f.code(_("Why it was withdrawn"))
    notes: str | None = f.notes()


@kind(
    "confirmations",
    _("Continuity confirmation"),
    _("Continuity confirmations"),
    section=WELDING,
    about=_("The employer's word that a welder was working within a certificate's scope on a day."),
    listed=("certificate", "confirmed_on", "confirmed_by"),
    when="confirmed_on",
    applies=[OF_POLYETHYLENE, CLASS],
    sharing=Sharing(unread="confirmed_by scan", reach=(AnyOf("procedures"),), answers=_WELDER_RULES),
)
class Confirmation(Record, table=True):
    __tablename__ = "continuity_confirmation"

    certificate: str = f.ref(_("Certificate"), "qualifications", key=True, required=True)
    confirmed_on: date = f.day(_("Working on"), key=True, required=True, help=_("To bridge a gap, a day within it."))
    confirmed_by: str = f.code(_("Confirmed by"), required=True)
    scan: str | None = f.file(_("Signed confirmation"))
    notes: str | None = f.notes()
