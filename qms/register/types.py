"""Hull types and their moulds."""

from datetime import date
from decimal import Decimal
from typing import Any

from qms.core.choices import DUTIES, ENGINES, TANK_TESTS, THICKNESS_METHODS, ZONES
from qms.core.roles import QA
from qms.core.standards import (
    BKI,
    CLASS,
    FIN,
    IRS,
    LAMINATED,
    OF_POLYETHYLENE,
    OWN,
    PROCESSES,
    STANDARDS,
    SURVEYED,
    UNCLASSED,
)
from qms.core.text import Text, _
from qms.storage import fields as f
from qms.storage.declarations import DESIGNS, Relevance, Sharing
from qms.storage.kinds import Record, all_of, in_order, kind

POLYMERS = f.codes("LDPE", "MDPE", "HDPE", "LLDPE", "XLPE", "UHMW")
SCHEMES = {
    "1": _("1: one-off"),
    "3A": _("2 and 3A: type approval, product verification"),
    "3B": _("2 and 3B: type approval, quality system"),
}
_FIELDS = Relevance(
    only=[
        ([CLASS], "designed_on length_acceptance spacing_m thickness_method method_acceptance method_file"),
        ([SURVEYED], "foam foam_absorption_pct foam_days foam_certificate"),
        ([(BKI, FIN)], "air_tanks"),
        ([BKI], "engine engine_kg tank_seams tank_test"),
        ([(IRS, FIN)], "gap_m demihull_m"),
        ([OF_POLYETHYLENE], "inner_mm cutup_every"),
        ([LAMINATED], "keel_mm chine_mm"),
        ([LAMINATED, CLASS], "pressure_mpa head_mm planing flexural_mpa aspect camber_mm core_mm"),
        ([LAMINATED, OWN], "gelcoat_min_mm gelcoat_max_mm workshop_min_c workshop_max_c humidity_max_pct"),
        ([LAMINATED, OWN], "tensile_strength_min_mpa tensile_modulus_min_mpa glass_min_pct glass_max_pct"),
        ([LAMINATED, OWN], "flexural_strength_min_mpa flexural_modulus_min_mpa"),
        ([CLASS], "duty min_thickness_mm safety_factor displacement_kg chine_beam_m deadrise_deg load_factor"),
    ],
    optional=[
        ([], "design_owner designed_on depth_m engine engine_kg gap_m demihull_m length_acceptance cutup_every notes"),
        ([], "deck_mm inner_mm chine_mm thickness_method method_acceptance method_file flexural_mpa aspect camber_mm"),
        ([], "core_mm tank_seams tank_test foam_absorption_pct foam_days foam_certificate duty min_thickness_mm"),
        ([], "safety_factor displacement_kg chine_beam_m deadrise_deg load_factor"),
        (
            [],
            "gelcoat_min_mm gelcoat_max_mm workshop_min_c workshop_max_c humidity_max_pct glass_min_pct glass_max_pct",
        ),
        ([], "tensile_strength_min_mpa tensile_modulus_min_mpa flexural_strength_min_mpa flexural_modulus_min_mpa"),
        ([UNCLASSED], "scheme material speed_kn service wave_m engine_kw"),
        ([UNCLASSED, LAMINATED], "bottom_mm side_mm keel_mm"),
    ],
)


def _standards(help: Text) -> Any:
    return f.many(f.choice(_("Built to"), STANDARDS, help=help))


@kind(
    "types",
    _("Hull type"),
    _("Hull types"),
    section=DESIGNS,
    about=_("A design that the yard builds, with its approved thicknesses."),
    listed=("type", "name", "process", "material", "length_m", "bottom_mm", "side_mm"),
    searched=("type", "name"),
    sets_limits=True,
    relevance=_FIELDS,
    validate=all_of(
        in_order("gelcoat_min_mm", "gelcoat_max_mm"),
        in_order("workshop_min_c", "workshop_max_c"),
        in_order("glass_min_pct", "glass_max_pct"),
    ),
    sharing=Sharing(unread="name design_owner method_file", reach=("type",)),
)
class HullType(Record, table=True):
    __tablename__ = "hull_type"

    type: str = f.key(_("Type code"), aliases=("hull_type", "model"))
    name: str | None = f.code(_("Name"))
    design_owner: str | None = f.code(_("Owner of the design"))
    process: str = f.choice(_("Process"), PROCESSES, required=True)
    material: str | None = f.choice(_("Hull material"), POLYMERS | f.codes("GRP"))
    scheme: str | None = f.choice(
        _("Certification scheme"), SCHEMES, help=_("Choosing one builds the type under class.")
    )
    standards: list[str] | None = _standards(_("Each asks for its own tests and papers before a hull may leave."))
    designed_on: date | None = f.day(
        _("Design approved on"), help=_("The design is judged by that day's rulebooks. Blank for the original ones.")
    )
    length_m: Decimal | None = f.number(_("Length"), "m", group=_("Size and service"))
    beam_m: Decimal | None = f.number(_("Beam"), "m")
    depth_m: Decimal | None = f.number(_("Depth"), "m")
    speed_kn: Decimal | None = f.number(_("Speed"), "kn")
    persons: int | None = f.whole(_("Persons"))
    service: str | None = f.choice(_("Range of service"), f.codes("I", "II", "III", "IV", "V"))
    wave_m: Decimal | None = f.number(_("Greatest wave height"), "m")
    engine: str | None = f.choice(_("Engine"), ENGINES, help=_("Blank counts as one petrol outboard."))
    engine_kw: Decimal | None = f.number(_("Greatest engine power"), "kW", help=_("In all. 0 for no engine."))
    engine_kg: Decimal | None = f.number(_("Dry mass of the engine"), "kg", help=_("Unless a petrol outboard."))
    gap_m: Decimal | None = f.number(_("Gap between a catamaran's hulls"), "m")
    demihull_m: Decimal | None = f.number(_("Breadth of one of those hulls"), "m")
    length_acceptance: str | None = f.code(
        _("Acceptance of a greater length"), evidence=True, help=_("The society's reference, if outside its rules.")
    )
    bottom_mm: Decimal | None = f.number(_("Bottom"), "mm", low="0.1", group=_("Approved thickness"))
    side_mm: Decimal | None = f.number(_("Side"), "mm", low="0.1")
    deck_mm: Decimal | None = f.number(_("Deck"), "mm")
    inner_mm: Decimal | None = f.number(_("Inner hull"), "mm")
    keel_mm: Decimal | None = f.number(_("Keel"), "mm", help=_("GRP only."))
    chine_mm: Decimal | None = f.number(_("Chine"), "mm", help=_("GRP with a hard chine only."))
    cutup_every: int | None = f.whole(
        _("Cut up one hull in"), help=_("Blank for one in 200. Write 0 if this type is never cut up.")
    )
    gelcoat_min_mm: Decimal | None = f.number(_("Thinnest gelcoat"), "mm", group=_("The yard's limits for laminating"))
    gelcoat_max_mm: Decimal | None = f.number(_("Thickest gelcoat"), "mm")
    workshop_min_c: Decimal | None = f.celsius(_("Workshop, lowest"))
    workshop_max_c: Decimal | None = f.celsius(_("Workshop, highest"))
    humidity_max_pct: Decimal | None = f.percent(_("Highest humidity"))
    tensile_strength_min_mpa: Decimal | None = f.number(_("Least tensile strength"), "MPa")
    tensile_modulus_min_mpa: Decimal | None = f.number(_("Least tensile modulus"), "MPa")
    flexural_strength_min_mpa: Decimal | None = f.number(_("Least flexural strength"), "MPa")
    flexural_modulus_min_mpa: Decimal | None = f.number(_("Least flexural modulus"), "MPa")
    glass_min_pct: Decimal | None = f.percent(_("Least glass content"))
    glass_max_pct: Decimal | None = f.percent(_("Most glass content"))
    spacing_m: Decimal | None = f.number(
        _("Stiffener spacing"), "m", group=_("Rule thickness"), help=_("State it to have the thicknesses checked.")
    )
    thickness_method: str | None = f.choice(_("Other method of scantling"), THICKNESS_METHODS)
    method_acceptance: str | None = f.code(_("Society's acceptance of that method"), evidence=True)
    method_file: str | None = f.file(_("Calculation or letter"))
    pressure_mpa: Decimal | None = f.number(_("Bottom pressure"), "MPa", group=_("Rule thickness of GRP"))
    head_mm: Decimal | None = f.number(
        _("Head on the side"), "mm", help=_("0.6 of the spacing, if it has no stiffener.")
    )
    planing: bool | None = f.flag(_("Planing"))
    flexural_mpa: Decimal | None = f.number(_("Flexural strength, for f1"), "MPa")
    aspect: Decimal | None = f.number(_("Panel's long side over its short side, for f2"), low=1)
    camber_mm: Decimal | None = f.number(_("Panel's camber, for f3"), "mm")
    core_mm: Decimal | None = f.number(_("Width of a stiffener's core, for f4"), "mm")
    air_tanks: int | None = f.whole(_("Air tanks"), group=_("Flotation"), help=_("And air containers. 0 for none."))
    tank_seams: bool | None = f.flag(_("Air tanks have seams"))
    tank_test: str | None = f.choice(_("Pressure test of the tanks"), TANK_TESTS, help=_("Blank counts as basic."))
    foam: bool | None = f.flag(_("Buoyancy foam fitted"))
    foam_absorption_pct: Decimal | None = f.percent(_("Foam's water absorption, by volume"))
    foam_days: Decimal | None = f.number(_("Days that the foam was submerged"))
    foam_certificate: str | None = f.code(
        _("Foam's MSC.81(70) certificate"), evidence=True, help=_("Instead of a test.")
    )
    duty: str | None = f.choice(_("Workboat duty"), DUTIES, group=_("Workboats (ISO 12215-5)"))
    min_thickness_mm: Decimal | None = f.number(_("ISO 12215-5 minimum thickness"), "mm")
    safety_factor: Decimal | None = f.number(_("Safety factor of the design"))
    displacement_kg: Decimal | None = f.number(_("Loaded displacement"), "kg")
    chine_beam_m: Decimal | None = f.number(_("Chine beam at 0.4 of the waterline"), "m")
    deadrise_deg: Decimal | None = f.number(_("Deadrise at 0.4 of the waterline"), "°", high=90)
    load_factor: Decimal | None = f.number(_("Dynamic load factor"), "g")
    notes: str | None = f.notes(group=_("Anything else"))


def approved_thickness(design: HullType) -> dict[str, Decimal]:
    return {zone: value for zone in ZONES if (value := getattr(design, f"{zone}_mm")) is not None}


@kind(
    "type-standards",
    _("Change of standards"),
    _("Changes of standards"),
    section=DESIGNS,
    about=_("What a type is built to from a given day. Hulls that were built before that day keep their standards."),
    listed=("type", "valid_from", "standards"),
    writers=QA,
    sets_limits=True,
    sharing=Sharing(reach=("type",)),
)
class StandardsChange(Record, table=True):
    __tablename__ = "standards_change"
    type: str = f.ref(_("Hull type"), "types", key=True, required=True)
    valid_from: date = f.day(_("First day"), future=True, key=True, required=True)
    standards: list[str] | None = _standards(_("With none, only the material and process rules apply."))


@kind(
    "moulds",
    _("Mould"),
    _("Moulds"),
    section=DESIGNS,
    about=_("Each mould counts its own hulls toward the next cut-up."),
    listed=("mould", "type", "hulls_since_cutup", "retired"),
    searched=("mould",),
    relevance=Relevance(
        only=[([OF_POLYETHYLENE], "hulls_since_cutup")], optional=[([], "retired usual_instruments notes")]
    ),
    sets_limits=True,
    sharing=Sharing(unread="retired usual_instruments", reach=("type",)),
)
class Mould(Record, table=True):
    mould: str = f.key(_("Mould"), aliases=("mold",))
    type: str = f.ref(_("Hull type"), "types", required=True)
    hulls_since_cutup: int | None = f.whole(
        _("Hulls since a cut-up, before Hullbook"),
        help=_("Hulls from this mould since its last passed cut-up that are not logged here. 0 for a new mould."),
    )
    retired: bool | None = f.flag(_("Retired"), help=_("A retired mould is not offered to builders."))
    usual_instruments: list[str] | None = f.usual_instruments()
    notes: str | None = f.notes()
