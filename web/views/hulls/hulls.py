"""The register of hulls, and each hull's page."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from qms.core.checks import MISSING
from qms.core.errors import NotFound
from qms.core.roles import EVERYONE
from qms.core.standards import ROTOMOULDED
from qms.core.text import _
from qms.gate.assessment import assess_hulls, tally
from qms.gate.evidence import checks_of
from qms.gate.holds import belongs
from qms.gate.hull_records import history_of, records_of
from qms.gate.judging import faults_in
from qms.gate.records.nonconformities import BY_RULE, Nonconformity
from qms.gate.trace import lots_of
from qms.register.standards import standards_of
from qms.storage.codes import resolve_code
from qms.storage.derived import STATUS_NAMES, HullState
from qms.storage.fields import Spec
from qms.storage.history import history
from qms.storage.kinds import kinds
from qms.storage.values import Choice, Moment, Words
from qms.subjects.moulding.recipes import recipe_on
from web.common.access import allow
from web.common.context import reading
from web.common.links import subject_page
from web.common.listing import listing
from web.common.related import related
from web.common.remedies import remedies

pages = Blueprint("hulls", __name__)
subject_page("hulls", "hulls.show")

STATUS = Spec(_("Status"), Choice(STATUS_NAMES), name="status")  # type: ignore[arg-type]
COLUMNS = [
    Spec(_("Hull"), Words(), name="key"),
    Spec(_("Hull type"), Words(), refers="types", name="type"),
    Spec(_("Mould"), Words(), refers="moulds", name="mould"),
    Spec(_("Built"), Moment(), name="built_at"),
]


@pages.get("/hulls")
@allow(EVERYONE)
def index() -> str:
    found = listing(HullState, COLUMNS, sort="-built_at", when="built_at", others=[STATUS])
    shown = assess_hulls(reading(), [row.key for row in found.rows])
    return render_template("hulls/list.html", listing=found, tally=tally(reading()), assessments=shown)


@pages.get("/hulls/<code:key>")
@allow(EVERYONE)
def show(key: str) -> ResponseReturnValue:
    tx = reading()
    assessment = assess_hulls(tx, [key]).get(key)
    if assessment is None:
        if (number := resolve_code(tx, "hulls", key)) != key:
            return redirect(url_for(".show", key=number))
        for name in ("mouldings", "hulls"):
            if history(tx, name, [key]):
                return redirect(url_for("records.show", kind_name=name, key=key))
        raise NotFound(_("Hull “{number}” is not on record", number=key))
    state, records, checks = assessment.state, records_of(tx, key), checks_of(tx, key)
    holding = tx.where_in(Nonconformity, "key", (hold.nonconformity for hold in assessment.holds))
    own = [(kind, records[kind][0]) for kind in (kinds()["mouldings"], kinds()["hulls"]) if kind in records]
    return render_template(
        "hulls/show.html",
        hull=state,
        own=own,
        assessment=assessment,
        findings=assessment.findings,
        holding={row.key: [finding for finding in assessment.findings if belongs(finding, row)] for row in holding},
        remedies=remedies,
        checks=checks,
        corrected={row.key for row in holding if row.source == BY_RULE},
        standards=standards_of(state),
        blanks={
            (f.subject_kind, f.subject, f.rule)
            for f in assessment.findings
            if any(each.verdict == MISSING for each in faults_in(f))
        },
        lots=lots_of(tx, key),
        recipe=recipe_on(tx, state.type, state.built_on) if state.process == ROTOMOULDED else None,
        related=[group for group in related("hulls", key) if group.kind.name not in ("releases", "departures")],
        events=history_of(tx, key, records),
    )
