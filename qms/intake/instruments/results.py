"""A specimen's results. A result that the machine states is preferred to one calculated from force and section."""

from collections.abc import Mapping
from decimal import ROUND_DOWN, Context, Decimal
from typing import NamedTuple

from qms.core.text import Text, _, trimmed
from qms.intake.instruments.specimens import CURVE_PEAK, CURVE_STRESS, FLEXURAL, Specimen, modes_in
from qms.intake.instruments.stated import GLASS, MODULUS, PEAK, SECTION, SPAN, STRENGTH, THICKNESS, WIDTH, Fact

_STEP, _WIDE = Decimal("0.000001"), Context(prec=200)


class Result(NamedTuple):
    value: Decimal
    how: Text


def _truncated(value: Decimal) -> Decimal:
    """Round towards zero, so that no specimen reaches a limit by rounding."""
    return trimmed(value.quantize(_STEP, ROUND_DOWN, _WIDE))


def _stated(specimen: Specimen, role: str, mode: str) -> Result | None:
    facts = [fact for fact in specimen.facts.get(role, ()) if modes_in(fact.name) <= {mode} or role == GLASS]
    if not facts:
        return None
    fact = min(facts, key=lambda each: each.value)
    if len({each.value for each in facts}) > 1:
        return Result(
            _truncated(fact.value), _("The lowest of those that the machine states: “{name}”", name=fact.name)
        )
    return Result(_truncated(fact.value), _("Stated by the machine as “{name}”", name=fact.name))


def _one(specimen: Specimen, role: str) -> Fact | None:
    """Return a size or a force, if the file gives exactly one value for it and that value is positive."""
    facts = specimen.facts.get(role, [])
    return facts[0] if len({fact.value for fact in facts}) == 1 and facts[0].value > 0 else None


def peak_force(specimen: Specimen) -> Decimal | None:
    fact = _one(specimen, PEAK) or _one(specimen, CURVE_PEAK)
    return fact.value if fact else None


def sizes_needed(specimen: Specimen, mode: str) -> list[str]:
    """Return the sizes that the user must enter before the strength can be calculated."""
    if peak_force(specimen) is None or strength(specimen, mode, {}):
        return []
    needed = (WIDTH, THICKNESS, SPAN) if mode == FLEXURAL else (WIDTH, THICKNESS)
    return [role for role in needed if _one(specimen, role) is None]


def strength(specimen: Specimen, mode: str, typed: Mapping[str, Decimal]) -> Result | None:
    """`typed` has the sizes in mm that the file lacks."""
    if stated := _stated(specimen, STRENGTH, mode):
        return stated
    sizes = {role: fact.value for role in (WIDTH, THICKNESS, SPAN, SECTION) if (fact := _one(specimen, role))}
    force, curve = peak_force(specimen), _one(specimen, CURVE_STRESS)
    # For bending, prefer the machine's stress curve. Our formula is for three points, and the fixture may have four.
    if force and not (curve and mode == FLEXURAL) and (worked := _worked_out(force, {**typed, **sizes}, mode)):
        return worked._replace(how=_("{how}, with sizes typed in", how=worked.how)) if typed else worked
    return (
        Result(_truncated(curve.value), _("The highest value of the curve “{name}”", name=curve.name))
        if curve
        else None
    )


def _worked_out(force: Decimal, sizes: Mapping[str, Decimal], mode: str) -> Result | None:
    width, thickness, span, section = map(sizes.get, (WIDTH, THICKNESS, SPAN, SECTION))
    shown = {"force": _truncated(force), "width": width, "thickness": thickness}
    if mode == FLEXURAL:
        if not (width and thickness and span):
            return None
        how = _(
            "Worked out for three-point bending: 3 × {force} N × {span} mm / (2 × {width} mm × ({thickness} mm)²)",
            span=span,
            **shown,
        )
        return Result(_truncated(3 * force * span / (2 * width * thickness**2)), how)
    if width and thickness:
        how = _("Worked out from the peak force: {force} N / ({width} mm × {thickness} mm)", **shown)
        return Result(_truncated(force / (width * thickness)), how)
    how = _("Worked out from the peak force: {force} N / {section} mm²", force=_truncated(force), section=section)
    return Result(_truncated(force / section), how) if section else None


def laminate_results(specimen: Specimen, mode: str, typed: Mapping[str, Decimal]) -> dict[str, Result]:
    """Return the results, keyed by the property's name in a laminate test."""
    found = {
        f"{mode}_strength_mpa": strength(specimen, mode, typed),
        f"{mode}_modulus_mpa": _stated(specimen, MODULUS, mode),
        "glass_content_pct": _stated(specimen, GLASS, mode),
    }
    return {name: result for name, result in found.items() if result}


def only_glass(specimen: Specimen) -> bool:
    """Whether the specimen has only a glass content. Such a burn-off test is neither tensile nor flexural."""
    return set(specimen.facts) <= {GLASS}
