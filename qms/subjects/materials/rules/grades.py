"""The approval data of a polyethylene grade (BKI 2.A.4 to 2.A.6, 2.B.3, Tables 2.2 and 2.3)."""

from collections.abc import Collection
from decimal import Decimal

from qms.core.checks import MISSING, PASS, Check, Limits, Part, absent, computed, measured, stated
from qms.core.choices import APPROVED_USES
from qms.core.facts import Facts
from qms.core.rulebook import Rule
from qms.core.text import _, joined

IN_THE_COLD = _("The hull's plastic takes impacts less well when it is cold. Use in cold weather is not advised.")
IN_THE_HEAT = _("The hull's plastic softens when it is hot. A load left on it in the heat may deform it for good.")


def process(rule: Rule, material_kind: str, approved_for: Collection[str] | None) -> Check:
    needed = rule.limits[material_kind]
    named = joined(APPROVED_USES[each] for each in approved_for or ())
    part = stated(
        None if approved_for is None else any(each in needed for each in approved_for),
        _("Approved for: {named}", named=named),
        _(
            "Approved only for: {named}. It needs: {needed}",
            named=named,
            needed=joined(map(APPROVED_USES.get, needed), " / "),
        ),
        _("The process that the approval names is not recorded"),
        id=";".join(approved_for or ()),
    )
    return Check(rule, [part])


def tensile(
    rule: Rule,
    polymer: str | None,
    yield_20c: Decimal | None,
    yield_65c: Decimal | None,
    strength: Decimal | None,
    modulus: Decimal | None,
) -> Check | None:
    """A polymer without a table has no limits here. The rule `lot.polymer` fails its lots instead."""
    if polymer is None:
        return absent(rule, _("The material's polymer is not recorded"))
    if (own := rule.within(polymer)) is None:
        return None
    figures = {
        "yield_20c_min_mpa": (_("Yield stress at 20 °C"), yield_20c),
        "yield_65c_min_mpa": (_("Yield stress at 65 °C"), yield_65c),
        "strength_min_mpa": (_("Tensile strength"), strength),
        "modulus_min_mpa": (_("Tensile modulus"), modulus),
    }
    return Check(
        own,
        [measured(*figure, Limits(own[name]), "MPa", name) for name, figure in figures.items() if name in own.limits],
    )


def further_figures(rule: Rule, grade: Facts) -> Check | None:
    """The figures of Table 2.2 that have no "min" or "max". Each is judged only where it is entered."""
    own = rule.within(grade["polymer"] or "")
    if own is None:
        return None
    parts = [grade.at_least(name, Decimal(low)) for name, low in own.limits["least"].items() if grade.has_any(name)]
    parts += [grade.at_most(name, Decimal(high)) for name, high in own.limits["most"].items() if grade.has_any(name)]
    return Check(own, parts) if parts else None


def as_approved(check: Check | None) -> Check | None:
    """The society tests a grade before it approves it (BKI 2.A.1), so the approval covers each blank figure."""
    if check is None:
        return None
    entered = [part for part in check.parts if part.verdict is not MISSING or part.value is not None]
    if len(entered) == len(check.parts):
        return check
    stands = Part(PASS, _("The confirmed approval stands for the figures that are not entered"))
    return Check(check.rule, [*entered, stands], check.cause)


def creep(rule: Rule, polymer: str | None, pct: Decimal | None) -> Check | None:
    own = rule.within(polymer or "")
    return Check(own, [measured(_("Creep in 100 h"), pct, Limits(high=own["max_pct"]), "%")]) if own else None


def hardness(rule: Rule, value: Decimal | None, stated_value: Decimal | None) -> Check | None:
    if value is None:
        return None
    return Check(
        rule, [measured(_("Hardness"), value, Limits.around(stated_value, rule["tolerance_shore_d"]), "Shore D")]
    )


def impact(rule: Rule, j_mm: Decimal | None) -> Check:
    return Check(rule, [measured(_("Drop impact at 0 °C"), j_mm, Limits(rule["min_j_mm"]), "J/mm")])


def notch(rule: Rule, tough: bool | None) -> Check:
    yes, no = _("No brittle fracture when notched, at 0 °C"), _("Brittle fracture when notched, at 0 °C")
    return Check(rule, [stated(tough, yes, no, _("The result of the notch impact test is not recorded"))])


def ageing(rule: Rule, j_cm2: Decimal | None, tough: bool | None) -> Check:
    yes, no = _("No brittle fracture after ageing"), _("Brittle fracture after ageing")
    energy = measured(_("Fracture energy after ageing"), j_cm2, Limits(rule["min_j_cm2"]), "J/cm²", "energy")
    return Check(
        rule, [energy, stated(tough, yes, no, _("The kind of fracture after ageing is not recorded"), "fracture")]
    )


def cold(rule: Rule, brittle_below_c: Decimal | None) -> Check:
    label = _("Brittle transition")
    return Check(rule, [measured(label, brittle_below_c, Limits(high=rule["max_c"]), "°C")])


def restricted_in_cold(rule: Rule, brittle_below_c: Decimal | None) -> bool:
    """Also true for a grade that fails, because a concession does not make the material tougher."""
    return brittle_below_c is not None and brittle_below_c >= rule["restricted_from_c"]


def _loss_pct(at_20c: Decimal | None, at_65c: Decimal | None) -> Decimal | None:
    return None if not at_20c or at_65c is None else (at_20c - at_65c) * 100 / at_20c


def heat(rule: Rule, at_20c: Decimal | None, at_65c: Decimal | None) -> Check:
    loss = _loss_pct(at_20c, at_65c)
    if loss is None:
        return Check(rule, [Part(MISSING, _("The shear modulus is not recorded at both 20 and 65 °C"))])
    label = _("Loss of shear modulus from 20 to 65 °C:")
    return Check(rule, [computed(label, loss, Limits(high=rule["loss_max_pct"]), "%", 1)])


def restricted_in_heat(rule: Rule, at_20c: Decimal | None, at_65c: Decimal | None) -> bool:
    loss = _loss_pct(at_20c, at_65c)
    return loss is not None and loss >= rule["restricted_from_pct"]


def typical(rule: Rule, polymer: str | None) -> dict[str, Limits]:
    """The table's figures that give no verdict, by the name of the material's field."""
    figures = rule.limits.get(polymer or "", {})
    ranges = {
        name: value if isinstance(value, list) else [value] for name, value in figures.items() if name != "clause"
    }
    return {name: Limits(Decimal(ends[0]), Decimal(ends[-1])) for name, ends in ranges.items()}
