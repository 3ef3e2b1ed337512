"""The build quality factor that a type's laminate records support (ISO 12215-5 paper, Table 2)."""

from decimal import Decimal
from typing import NamedTuple

from sqlmodel import col

from qms.core.text import Text, _, abbreviated_list
from qms.gate.evidence import findings_of
from qms.storage.derived import HullState, Status
from qms.storage.read import ReadTransaction
from qms.subjects.designs.calculators.workboats import quality
from qms.subjects.laminating.records import INFUSION, PREPREG, Layup
from qms.subjects.laminating.rules.laminates import GLASS_CONTENT, PROPERTIES

_FIBRE = PROPERTIES[GLASS_CONTENT].rule
_STRENGTH = {each.rule for each in PROPERTIES.values()} - {_FIBRE}
_CONTROL = {
    *("layup", "climate", "instruments:layups", "instruments:climate"),
    *("lot", "grade", "material-certificate", "inspection-delivery"),
}


class Graded(NamedTuple):
    hull: str
    laying: str
    controlled: bool
    fibre_measured: bool
    strength_tested: bool

    @property
    def level(self) -> str:
        return quality(self.controlled, self.fibre_measured, self.strength_tested)


class Step(NamedTuple):
    factor: Decimal
    level: str
    needs: list[Text]


class BuildQuality(NamedTuple):
    factor: Decimal
    level: str
    hulls: int
    better: list[Step]


def build_quality(tx: ReadTransaction, hull_type: str) -> BuildQuality | None:
    """The lowest factor among the type's latest hulls, and the way to each higher one. `None` with no hull."""
    rule = tx.rules("design.build-quality", tx.calendar.today)
    graded = _graded(tx, hull_type, int(rule["hulls"]))
    if not graded:
        return None

    def lowest(level: str | None = None) -> tuple[Decimal, str]:
        return min((Decimal(rule.limits[each.laying][level or each.level]), level or each.level) for each in graded)

    factor, level = lowest()
    steps = [Step(*lowest(aim), _needs(graded, aim)) for aim in ("high", "tested")]
    return BuildQuality(factor, level, len(graded), [step for step in steps if step.factor > factor])


def _graded(tx: ReadTransaction, hull_type: str, count: int) -> list[Graded]:
    where = [col(HullState.type) == hull_type, col(HullState.status) != Status.SCRAPPED.value]
    order = [col(HullState.built_at).desc(), col(HullState.key).desc()]
    hulls = [state.key for state in tx.find(HullState, *where, order_by=order, limit=count)]
    layups, graded = tx.by_key(Layup, hulls), []
    for hull, findings in findings_of(tx, hulls).items():
        rules, judges = {finding.rule for finding in findings}, {finding.judge for finding in findings}
        laying = "infused" if hull in layups and layups[hull].method in (INFUSION, PREPREG) else "hand"
        if "instruments:laminate-tests" in judges:
            rules |= {_FIBRE, *_STRENGTH}
        graded.append(Graded(hull, laying, not judges & _CONTROL, _FIBRE not in rules, not rules & _STRENGTH))
    return graded


def _needs(graded: list[Graded], aim: str) -> list[Text]:
    needs = []
    if hulls := [each.hull for each in graded if not each.controlled]:
        needs.append(
            _("Clear the findings on the lay-up, climate and materials of {hulls}", hulls=abbreviated_list(hulls))
        )
    if aim == "tested" and (hulls := [each.hull for each in graded if not each.strength_tested]):
        needs.append(_("Pass the tensile and flexural tests for {hulls}", hulls=abbreviated_list(hulls)))
    if aim == "high" and (hulls := [e.hull for e in graded if not (e.fibre_measured or e.strength_tested)]):
        needs.append(_("Pass the test of glass content for {hulls}", hulls=abbreviated_list(hulls)))
    return needs
