"""Hull types and their moulds."""

from decimal import Decimal

from qms.records import fields as f
from qms.records.kinds import Record, kind
from qms.records.sections import DESIGNS
from qms.rules.cutups import ZONES
from qms.text import _

ROTOMOULDED, WELDED, LAMINATED = "rotomoulded", "welded", "laminated"
PROCESSES = {ROTOMOULDED: _("Rotomoulded"), WELDED: _("Welded"), LAMINATED: _("Laminated")}
POLYMERS = f.codes("LDPE", "MDPE", "HDPE", "LLDPE", "XLPE", "UHMW")
SCHEMES = {
    "1": _("1: one-off"),
    "3A": _("2 and 3A: type approval, product verification"),
    "3B": _("2 and 3B: type approval, quality system"),
}


@kind(
    "types",
    _("Hull type"),
    _("Hull types"),
    section=DESIGNS,
    about=_("A design that the yard builds, with its approved thicknesses."),
    listed=("type", "name", "process", "material", "length_m", "bottom_mm", "side_mm"),
    searched=("type", "name"),
    sets_limits=True,
)
class HullType(Record, table=True):
    __tablename__ = "hull_type"

    type: str = f.key(_("Type code"), aliases=("hull_type", "model"))
    name: str | None = f.code(_("Name"))
    process: str = f.choice(_("Process"), PROCESSES, required=True)
    material: str | None = f.choice(_("Hull material"), POLYMERS | f.codes("GRP"))
    scheme: str | None = f.choice(_("Certification scheme"), SCHEMES, help=_("BKI 1.C.2. Leave blank if none applies."))
    length_m: Decimal | None = f.number(_("Length"), "m", group=_("Size and service"))
    beam_m: Decimal | None = f.number(_("Beam"), "m")
    speed_kn: Decimal | None = f.number(_("Speed"), "kn")
    persons: int | None = f.whole(_("Persons"))
    bottom_mm: Decimal | None = f.number(_("Bottom"), "mm", group=_("Approved thickness"))
    side_mm: Decimal | None = f.number(_("Side"), "mm")
    deck_mm: Decimal | None = f.number(_("Deck"), "mm")
    inner_mm: Decimal | None = f.number(_("Inner hull"), "mm")
    notes: str | None = f.notes()


def approved_thickness(design: HullType) -> dict[str, Decimal]:
    return {zone: value for zone in ZONES if (value := getattr(design, f"{zone}_mm")) is not None}


@kind(
    "moulds",
    _("Mould"),
    _("Moulds"),
    section=DESIGNS,
    about=_("Each mould counts its own hulls toward the next cut-up."),
    listed=("mould", "type", "hulls_since_cutup", "retired"),
    searched=("mould",),
    sets_limits=True,
)
class Mould(Record, table=True):
    mould: str = f.key(_("Mould"), aliases=("mold",))
    type: str = f.ref(_("Hull type"), "types", required=True)
    hulls_since_cutup: int | None = f.whole(
        _("Hulls since a cut-up, before Hullbook"),
        help=_("Hulls from this mould since its last passed cut-up that are not logged here. 0 for a new mould."),
    )
    retired: bool | None = f.flag(_("Retired"), help=_("A retired mould is not offered to builders."))
    notes: str | None = f.notes()
