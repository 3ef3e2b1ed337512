"""What a hull type must show, by the standards, the figures and the duty that it states."""

from collections.abc import Iterator, Mapping
from decimal import ROUND_FLOOR, Decimal

from qms.core.calculating import Calculator, Rules
from qms.core.checks import FAIL, PASS, Cause, Check, Limits, Part, absent
from qms.core.choices import THICKNESS_METHODS
from qms.core.errors import Refused
from qms.core.facts import Facts, unworkable
from qms.core.rulebook import Rule
from qms.core.standards import BKI, FIN, IRS
from qms.core.text import _, abbreviated_list
from qms.subjects.designs.calculators.grp_thickness import grp_thickness
from qms.subjects.designs.calculators.pe_thickness import pe_thickness
from qms.subjects.designs.calculators.workboats import workboat_speed


def under(design: Facts, standard: str) -> bool:
    return standard in design["standards"]


def is_grp(design: Facts) -> bool:
    return bool(design["process"] == "laminated")


def under_annex_a(rules: Rules, design: Facts) -> bool:
    """A type without a length counts as short, so that a blank does not avoid any test."""
    return under(design, BKI) and (design["length_m"] or 0) < rules("swamp.condition")["length_under_m"]


def thickness_inputs(design: Facts) -> tuple[Calculator, dict[str, object]]:
    if is_grp(design):
        return grp_thickness, {**design.values, "spacing_mm": design["spacing_m"] and design["spacing_m"] * 1000}
    return pe_thickness, dict(design.values)


def thickness(rules: Rules, design: Facts) -> Check | None:
    grp, method = is_grp(design), design["thickness_method"]
    opted_in = design["standards"].classed and design.has_any("spacing_m", "thickness_method")
    if not (opted_in or under(design, FIN if grp else BKI)):
        return None
    rule, parts = rules("design.grp-thickness" if grp else "design.pe-thickness"), list[Part]()
    share = Decimal(1) if grp else 1 - rule["rounding_pct"] / 100
    if method and design["method_acceptance"]:
        arguments = {"method": THICKNESS_METHODS[method], "reference": design["method_acceptance"]}
        parts.append(Part(PASS, _("Accepted under {reference}: {method}", **arguments)))
        if method != "direct":
            return Check(rule, parts + design.recorded("bottom_mm", "side_mm"))
        share = rules("design.pe-thickness")["direct_min_pct"] / 100
    elif method:
        parts += design.recorded("method_acceptance")
    calculator, given = thickness_inputs(design)
    try:
        working = calculator(rules, **given)
    except Refused as error:
        return Check(rule, parts + unworkable(error))
    if grp and design["head_mm"] is None:
        parts += design.recorded("head_mm")
    # Not every boat has a deck, a chine or an inner hull.
    needed, further = (("keel_mm",), ("deck_mm", "chine_mm")) if grp else ((), ("inner_mm",))
    zones = ["bottom_mm", "side_mm", *needed, *(zone for zone in further if design[zone] is not None)]
    return Check(rule, parts + [design.at_least(zone, share * working[zone]) for zone in zones])


def polymer(rules: Rules, design: Facts, used: Mapping[str, str | None]) -> Check | None:
    """`used` maps a hull's materials to their polymers. A blank or unlisted polymer is a finding on the lot instead."""
    k, parts, cause = rules("design.pe-thickness").limits["k"], [], None
    for material, name in sorted(used.items()):
        if name in k and design["material"] in k:
            arguments = {"material": material, "polymer": name, "type": design["type"], "designed": design["material"]}
            if k[name] <= k[design["material"]]:
                parts.append(
                    Part(PASS, _("{material} is {polymer}, and {type} is designed in {designed}", **arguments))
                )
            else:
                weak = _("{material} is {polymer}, weaker than the {designed} that {type} is designed in", **arguments)
                parts.append(Part(FAIL, weak).named(material, name, design["material"]))
                title = _("{type} built of {material}", type=design["type"], material=material)
                cause = cause or Cause(f"polymer:{design['type']}:{material}", title)
    return Check(rules("design.polymer"), parts, cause) if parts else None


def scope(rules: Rules, design: Facts) -> Iterator[Check]:
    if under(design, BKI) or (design["service"] and not is_grp(design) and design["standards"].classed):
        rule = rules("design.scope")
        parts = [_length(design, design.at_most("length_m", rule["length_max_m"]))]
        yield Check(rule, [*parts, design.at_most("speed_kn", rule["speed_max_kn"]), *_service(rule, design)])
    if under(design, IRS):
        rule = rules("stability.scope")
        limit, parts = rule["length_under_m"], design.recorded("length_m", "beam_m")
        if design["length_m"] is not None and design["length_m"] >= limit:
            message = _("Length {length} m is not under {limit} m", length=design["length_m"], limit=limit)
            parts = [Part(FAIL, message, design["length_m"], id="length_m", bound=Limits(high=limit))]
        yield Check(rule, parts)
    if under(design, FIN):
        rule = rules("fin-stability.scope")
        yield Check(rule, [_length(design, design.at_most("length_m", rule["type_max_m"]))])


def _length(design: Facts, part: Part) -> Part:
    if part.verdict is FAIL and (reference := design["length_acceptance"]):
        return Part(PASS, _("Length {length} m is accepted under {reference}", length=part.value, reference=reference))
    return part


def _service(rule: Rule, design: Facts) -> list[Part]:
    service, waves = design["service"], rule.limits["wave_max_m"]
    if service is None:
        return design.recorded("service")
    if service not in waves:
        return [
            Part(FAIL, _("Range of service {service} is beyond a thermoplastic vessel's", service=service)).named(
                "service", service
            )
        ]
    return [design.at_most("wave_m", Decimal(waves[service]))]


def foam(rules: Rules, design: Facts) -> Check | None:
    if not design["standards"].surveyed:
        return None
    rule = rules("design.foam")
    if design["foam_absorption_pct"] is not None:
        absorbed = design.at_most("foam_absorption_pct", rule["absorption_max_pct"])
        return Check(rule, [absorbed, design.at_least("foam_days", rule["days"])])
    if design["foam"]:
        return Check(rule, design.recorded("foam_certificate" if design["foam_certificate"] else "foam_absorption_pct"))
    asked = design["foam"] is None and (under(design, IRS) or under_annex_a(rules, design))
    return Check(rule, design.confirmed("foam")) if asked else None


def type_test(rule: Rule, hulls: list[str]) -> Check:
    """`hulls` are the craft that passed the test. A test's own findings reach the type's hulls through links."""
    if not hulls:
        return absent(rule, _("No craft of this type has passed this test"))
    return Check(rule, [Part(PASS, _("The test of {hulls} stands for the type", hulls=abbreviated_list(hulls)))])


def duty(rules: Rules, design: Facts) -> Check | None:
    if design["duty"] == "light":
        rule = rules("workboat.light-duty")
        return Check(rule, [design.at_most("wave_m", rule["wave_max_m"])])
    if design["duty"] != "heavy":
        return None
    rule = rules("workboat.heavy-duty")
    parts = [
        design.at_least("safety_factor", rule["safety_factor"]),
        design.at_most("wave_m", rule["wave_max_m"]),
        design.at_most("load_factor", rule["load_factor_max"]),
    ]
    if design["min_thickness_mm"]:
        zones = ["bottom_mm", "side_mm", *(["deck_mm"] if design.has_any("deck_mm") else [])]
        parts += [design.at_least(zone, rule["thickness_factor"] * design["min_thickness_mm"]) for zone in zones]
    else:
        parts += design.but(min_thickness_mm=None).recorded("min_thickness_mm")
    try:
        workboat_speed(rules, **design.but(wave_m=0, load_factor=1, min_thickness_mm=None).values)
    except Refused as error:
        parts += unworkable(error)
    return Check(rule, parts)


def speed_table(rules: Rules, design: Facts) -> list[tuple[Decimal, Decimal]]:
    """Wave heights up to the type's greatest, each with its speed: rounded down, and never above the type's own."""
    rule = rules("workboat.heavy-duty")
    step, highest = rule["wave_step_m"], design["wave_m"] or rule["wave_max_m"]
    workboat_speed(rules, **design.but(wave_m=highest).values)
    rows = []
    for wave in sorted({step * n for n in range(1, int(highest / step) + 1)} | {highest}):
        speed = workboat_speed(rules, **design.but(wave_m=wave).values)["speed_kn"]
        rows.append((wave, min(speed, design["speed_kn"] or speed).quantize(Decimal("0.1"), ROUND_FLOOR)))
    return rows
