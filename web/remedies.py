"""Where a gap in the evidence is filled. That is often another record than the one that the finding is on."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from flask import url_for

from qms.records.derived import Finding, HullState
from qms.records.designs import HullType
from qms.records.handover import SeaTrial, TankTest
from qms.records.hulls import Moulding
from qms.records.inspections import InspectionLot
from qms.records.kinds import kinds
from qms.records.laminating import Layup
from qms.records.materials import GELCOAT, RESIN, Lot, Material
from qms.records.procedures import Procedure
from qms.records.roles import QA, STAFF
from qms.records.weld_tests import WeldNdt
from qms.records.welds import Weld
from qms.rules.checks import MISSING
from qms.text import Text, _
from qms.yard.facts import latest
from qms.yard.judging import faults_in
from qms.yard.recipes import recipe_on
from qms.yard.standing import Standing
from qms.yard.trace import lots_of
from web.context import actor, reading
from web.display import url_to_add
from web.links import this_page, url_to
from web.slots import may_open

_BY_THE_MATERIAL = ("lot.polymer", "lot.approval", "delivery.approval")
_AGAINST_THE_MATERIAL = (
    *("lot.density", "lot.melt-index", "delivery.weight", "delivery.ignition-loss"),
    *("delivery.viscosity", "delivery.acid-value", "delivery.monomer"),
)
_TARGETS = {
    "moulding.powder": ("powder_kg",),
    "moulding.temperature": ("temperatures",),
    "moulding.time": ("sintering_min", "after_sintering_min", "moulding_min"),
    "moulding.cooling": ("cooling_min",),
}
_TYPE_TESTS = {"design.swamp-test": "swamp-tests", "design.stability-test": "stability-tests"}


class Remedy(NamedTuple):
    text: Text
    url: str | None = None


Ways = Iterator[Remedy | None]
"""`None` stands for a way that is closed to the reader, or for a record that is not there."""


def remedies(standing: Standing, finding: Finding) -> list[Remedy]:
    if not actor().may(QA if standing.left else STAFF):
        return []
    ways = _of_hull(standing.state, finding) if finding.subject_kind == "hulls" else _of_other(standing.state, finding)
    return [way for way in ways if way] or [Remedy(_("A QA manager must enter this"))]


def _of_hull(hull: HullState, finding: Finding) -> Ways:
    match finding.judge, finding.rule:
        case "moulding", _rule:
            yield from _of_moulding(hull, finding.rule)
        case "welded-hull", "lot.use":
            yield from (_complete("welds", key) for key in _welds_without_lots(finding))
        case "welded-hull", _rule:
            yield _page(_("Log a weld"), "weld_log.new", hull=hull.key)
            if reading().among(Weld, "hull", [hull.key]):
                yield _page(_("Sign for the welds"), "welding.sign", key=hull.key)
        case "layup", rule:
            yield _page(_("Go on with the lay-up"), "layups.fill", key=hull.key)
            if rule in ("layup.hardener", "layup.gelcoat-toughness"):
                yield from _its_materials(hull, RESIN, GELCOAT)
        case "climate", _rule:
            yield from _of_climate(hull)
        case "laminate", _rule:
            yield _page(_("Enter a laminate test"), "specimens.new", hull=hull.key)
        case "inspection-hull", _rule:
            yield _page(_("Examine this hull"), "examinations.examine", key=hull.key)
        case "certificate", _rule:
            yield _add("certificates")
        case "polymer", _rule:
            yield _complete("types", hull.type)
            yield from _its_materials(hull)
        case "handover", rule:
            yield from _of_handover(hull, rule)
        case _judge, "instrument.calibration":
            yield _add("calibrations")
        case _:
            yield _complete("types", hull.type)


def _of_other(hull: HullState, finding: Finding) -> Ways:
    key = finding.subject
    match finding.subject_kind, finding.rule:
        case kind_name, "instrument.calibration":
            yield _add("calibrations")
            yield Remedy(_("Open the record"), url_to(kind_name, key))
        case "lots", "inspection.lot":
            sampled = (lot for lot in reading().among(InspectionLot, "delivery", [key]) if not lot.abandoned_at)
            yield from (_page(_("Inspect the sample"), "inspections.show", key=lot.key) for lot in sampled)
        case "inspections", _rule:
            yield _page(_("Inspect the sample"), "inspections.show", key=key)
        case "lots", rule:
            if rule not in _BY_THE_MATERIAL:
                yield _complete("lots", key)
            if rule in (*_BY_THE_MATERIAL, *_AGAINST_THE_MATERIAL):
                yield _complete("materials", reading().need(Lot, key).material)
        case "materials", rule if rule not in ("grade.process", "grade.approval-term"):
            yield _complete("materials", key)
            yield _add("approval-confirmations", material=key)
        case "welds", _rule:
            yield from _of_weld(reading().need(Weld, key), finding)
        case "types", rule if rule in _TYPE_TESTS:
            yield _add(_TYPE_TESTS[rule], hull=hull.key)
        case "changes", "change.documents":
            yield Remedy(_("Checklist"), f"{url_to('changes', key)}#checklist")
        case (("cutups" | "weld-tests") as kind_name, rule):
            yield Remedy(_("Open the record"), url_to(kind_name, key))
            if rule == "cutup.thickness":
                yield _complete("types", hull.type)
        case kind_name, _rule:
            yield _complete(kind_name, key)


def _of_moulding(hull: HullState, rule: str) -> Ways:
    book = reading()
    recipe = recipe_on(book, hull.type, hull.built_on)
    if book.get(Moulding, hull.key) is None:
        yield _add("mouldings", hull=hull.key)
    elif rule in ("lot.use", "moulding.regenerated"):
        undeclared = [lot.key for lot in book.among(Lot, "key", lots_of(book, hull.key)) if lot.regenerated is None]
        if rule == "moulding.regenerated" and undeclared:
            yield from (_complete("lots", lot) for lot in undeclared)
        else:
            yield _complete("mouldings", hull.key)
    elif recipe is None and rule != "moulding.visual":
        yield _add("recipes", type=hull.type)
    else:
        yield _page(_("Add later values"), "log.finish", key=hull.key, next=this_page())
        if recipe and any(getattr(recipe, name) in (None, {}) for name in _TARGETS.get(rule, ())):
            yield _complete("recipes", recipe.key)


def _welds_without_lots(finding: Finding) -> list[str]:
    return sorted({fault.key for fault in faults_in(finding) if fault.kind == "welds" and fault.verdict == MISSING})


def _of_weld(weld: Weld, finding: Finding) -> Ways:
    procedure, rule = reading().get(Procedure, weld.procedure), finding.rule
    if rule == "weld.ndt" and procedure:
        if any(fault.part == "unstated" for fault in faults_in(finding)):
            yield _complete("procedures", procedure.key)
            return
        tests = reading().among(WeldNdt, "weld", [weld.key])
        yield from (_complete("weld-ndt", test.key) for test in tests if test.passed is None or test.level is None)
        yield _add("weld-ndt", weld=weld.key)
        return
    yield _complete("welds", weld.key)
    if rule == "weld.welder" and procedure:
        yield _page(_("Who may weld what"), "welding.matrix")
    if rule in ("weld.welder", "weld.procedure") and procedure:
        yield _complete("procedures", procedure.key)


def _of_climate(hull: HullState) -> Ways:
    layup = reading().get(Layup, hull.key)
    if layup and layup.workshop and (layup.gelcoat_at or layup.started_at):
        yield _add("climate", workshop=layup.workshop)
        yield _page(_("Read a logger's file"), "logger_upload.upload", workshop=layup.workshop)
    if not (layup and layup.workshop and layup.started_at and layup.finished_at):
        yield _page(_("Go on with the lay-up"), "layups.fill", key=hull.key)


def _of_handover(hull: HullState, rule: str) -> Ways:
    book = reading()
    match rule:
        case "delivery.tanks" if book.every(HullType)[hull.type].air_tanks is None:
            yield _complete("types", hull.type)
        case "delivery.tanks":
            tests = latest(book.among(TankTest, "hull", [hull.key]), "tank")
            yield _add("tank-tests", hull=hull.key)
            yield from (_complete("tank-tests", test.key) for test in tests.values())
        case "delivery.sea-trial":
            trials = latest(book.among(SeaTrial, "hull", [hull.key]))
            yield from (_complete("sea-trials", trial.key) for trial in trials.values())
            yield _add("sea-trials", hull=hull.key)
        case "delivery.marking":
            yield _complete("marking-checks", hull.key) or _add("marking-checks", hull=hull.key)
        case _:
            yield _complete("lightweight-surveys", hull.key) or _add("lightweight-surveys", hull=hull.key)
            yield _add("stability-tests", hull=hull.key)


def _its_materials(hull: HullState, *of_kinds: str) -> Ways:
    book = reading()
    for key in sorted({lot.material for lot in book.among(Lot, "key", lots_of(book, hull.key))}):
        if not of_kinds or book.every(Material)[key].kind in of_kinds:
            yield _complete("materials", key)


def _complete(kind_name: str, key: str) -> Remedy | None:
    kind = kinds()[kind_name]
    if not (actor().may(kind.writers) and reading().get(kind.model, key)):
        return None
    url = url_for("editing.edit", kind_name=kind.name, key=key, next=this_page())
    return Remedy(_("Complete: {kind} {key}", kind=kind.singular, key=kind.caption(key)), url)


def _add(kind_name: str, **known: str) -> Remedy | None:
    kind = kinds()[kind_name]
    if not actor().may(kind.writers):
        return None
    return Remedy(_("Add: {kind}", kind=kind.singular), url_to_add(kind.name, **known, next=this_page()))


def _page(text: Text, endpoint: str, **values: Any) -> Remedy | None:
    return Remedy(text, url_for(endpoint, **values)) if may_open(endpoint) else None
