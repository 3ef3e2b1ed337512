"""A hull's welds and the signature for them, weld tests, and who may weld what."""

from typing import Any

from flask import Blueprint, flash, render_template, url_for
from flask.typing import ResponseReturnValue

from qms.core.checks import MISSING, PASS, Verdict, worst
from qms.core.codes import natural
from qms.core.roles import EVERYONE, STAFF
from qms.core.standards import WELDED
from qms.core.text import _
from qms.gate.evidence import checks_on, findings_on, hulls_on
from qms.gate.judging import faults_in
from qms.storage.declarations import WELDING
from qms.storage.derived import Finding, HullState
from qms.storage.history import history
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from qms.subjects.welding.records import WELDING_PROCESSES, Procedure, Qualification, Weld, WeldNdt, WeldSpecimen
from qms.subjects.welding.services import replaced, sign_welds, welds_of
from qms.subjects.welding.welders import Roster, certificate_of
from web.common.access import allow
from web.common.context import reading
from web.common.display import button, may
from web.common.forms import Form, require_own_password
from web.common.links import subject_page
from web.common.remedies import Remedies, link_to_add, link_to_complete, link_to_page, remedies_for
from web.common.slots import panel, tool

pages = Blueprint("welding", __name__)
subject_page("weld-tests", "welding.test")
tool(WELDING, _("Who may weld what"), "welding.matrix", _("Each welder's scope today, and when it ends."))


@pages.get("/welders")
@allow(EVERYONE)
def matrix() -> str:
    roster, today = Roster(reading()), reading().calendar.today
    statuses = {
        welder: [roster.status_of(welder, certificate, today) for certificate in reversed(certificates)]
        for welder, certificates in roster.certificates.items()
    }
    held = {each.certificate.process for own in statuses.values() for each in own}
    processes = {name: label for name, label in WELDING_PROCESSES.items() if name in held}
    return render_template("welding/matrix.html", statuses=statuses, processes=processes, today=today)


@pages.route("/hulls/<code:key>/sign-welds", methods=["GET", "POST"])
@allow(STAFF)
def sign(key: str) -> ResponseReturnValue:
    hull, form = reading().get_or_raise(HullState, key), Form()

    def save(tx: WriteTransaction) -> str:
        sign_welds(tx, key, form.values.getlist("seen"), form["surface_ok"])
        return url_for("hulls.show", key=key)

    require_own_password(form)
    if done := form.submit(save):
        flash(str(_("The welds are signed for.")))
    return done or form.page("welding/sign.html", **_weld_list(hull))


@pages.get("/weld-tests/<code:key>")
@allow(EVERYONE)
def test(key: str) -> str:
    tx, kind = reading(), kind_of(WeldSpecimen)
    specimens = sorted(tx.where_in(WeldSpecimen, "test", [key]), key=lambda row: natural(row.key))
    stated = ["parent_strength_mpa"] if any(row.parent_strength_mpa is not None for row in specimens) else []
    return render_template(
        "welding/test.html",
        test=key,
        specimens=specimens,
        columns=[kind.specs[name] for name in ("specimen", "piece", "strength_mpa", *stated)],
        checks=checks_on(tx, [(kind.name, key)]),
        hulls=sorted(hulls_on(tx, [(kind.name, key)])[kind.name, key], key=natural),
        events=history(tx, kind.name, (row.key for row in specimens)),
    )


def _weld_list(hull: HullState) -> dict[str, Any]:
    welds = welds_of(reading(), hull.key)
    findings = findings_on(reading(), (("welds", weld.key) for weld in welds))
    verdicts = {key: worst(Verdict(each.verdict) for each in found) for (_kind, key), found in findings.items()}
    rows = [(weld, verdicts.get(weld.key, PASS)) for weld in welds]
    return {"hull": hull, "welds": rows, "repairs": replaced(reading(), [weld.key for weld in welds])}


@panel("hulls", 20, shows=("welds",))
def hulls_welds(hull: HullState) -> str | None:
    listed = _weld_list(hull)
    return render_template("welding/hull_panel.html", **listed) if listed["welds"] or hull.process == WELDED else None


@panel("welds.actions")
def repair_button(weld: Weld) -> str | None:
    return button(url_for("weld_log.new", replaces=weld.key), _("Log a repair")) if may(STAFF) else None


@panel("welds", shows=("welds",))
def repairs(weld: Weld) -> str | None:
    found = replaced(reading(), [weld.key]).get(weld.key)
    return render_template("welding/repairs.html", repairs=found) if found else None


@panel("weld-tests")
def whole_test(specimen: WeldSpecimen) -> str:
    checks = checks_on(reading(), [("weld-tests", specimen.test)])
    return render_template("welding/specimen_panel.html", specimen=specimen, checks=checks)


@panel("qualifications")
def standing_today(row: Qualification) -> str:
    status = Roster(reading()).status_of(row.welder, certificate_of(row), reading().calendar.today)
    return render_template("welding/certificate_panel.html", status=status)


@remedies_for("weld", "welder")
def _weld_remedies(_hull: HullState, finding: Finding) -> Remedies:
    weld = reading().get_or_raise(Weld, finding.subject)
    procedure, rule = reading().get(Procedure, weld.procedure), finding.rule
    if rule == "weld.ndt" and procedure:
        if any(fault.part == "unstated" for fault in faults_in(finding)):
            yield link_to_complete("procedures", procedure.key)
            return
        tests = reading().where_in(WeldNdt, "weld", [weld.key])
        yield from (
            link_to_complete("weld-ndt", test.key) for test in tests if test.passed is None or test.level is None
        )
        yield link_to_add("weld-ndt", weld=weld.key)
        return
    yield link_to_complete("welds", weld.key)
    if rule == "weld.welder" and procedure:
        yield link_to_page(_("Who may weld what"), "welding.matrix")
    if rule in ("weld.welder", "weld.procedure") and procedure:
        yield link_to_complete("procedures", procedure.key)


@remedies_for("welded-hull")
def _hull_remedies(hull: HullState, finding: Finding) -> Remedies:
    if finding.rule == "lot.use":
        without_lots = {f.key for f in faults_in(finding) if f.kind == "welds" and f.verdict == MISSING}
        yield from (link_to_complete("welds", key) for key in sorted(without_lots))
        return
    yield link_to_page(_("Log a weld"), "weld_log.new", hull=hull.key)
    if reading().where_in(Weld, "hull", [hull.key]):
        yield link_to_page(_("Sign for the welds"), "welding.sign", key=hull.key)
