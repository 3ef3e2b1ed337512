"""Material grades and their deliveries."""

from datetime import date
from decimal import Decimal

from qms.records import fields as f
from qms.records.designs import POLYMERS
from qms.records.kinds import Record, in_order, kind
from qms.records.roles import STAFF
from qms.records.sections import MATERIALS
from qms.text import _

POWDER, SHEET, ROD = "pe-powder", "pe-sheet", "pe-rod"
POLYETHYLENE = {POWDER: _("Polyethylene powder"), SHEET: _("Polyethylene sheet"), ROD: _("Polyethylene welding rod")}
MATERIAL_KINDS = POLYETHYLENE


@kind(
    "materials",
    _("Material"),
    _("Materials"),
    section=MATERIALS,
    about=_("A maker's grade, with its approval."),
    listed=("material", "kind", "polymer", "manufacturer", "approved_until"),
    searched=("material",),
    sets_limits=True,
    validate=in_order("approved_from", "approved_until"),
)
class Material(Record, table=True):
    material: str = f.key(_("Material"), aliases=("grade",))
    kind: str = f.choice(_("Kind"), MATERIAL_KINDS, required=True)
    polymer: str | None = f.choice(_("Polymer"), POLYMERS)
    manufacturer: str | None = f.code(_("Manufacturer"))
    melt_index_g10min: Decimal | None = f.number(_("Stated melt index"), "g/10 min", aliases=("melt_index", "mfi"))
    approved_from: date | None = f.day(_("Approved from"), future=True, group=_("Approval"))
    approved_until: date | None = f.day(_("Approved until"), future=True)
    notes: str | None = f.notes()


@kind(
    "lots",
    _("Lot"),
    _("Lots"),
    section=MATERIALS,
    about=_("One delivery of a material, with the data of its certificate."),
    listed=("lot", "material", "supplier", "supplier_lot", "received_on", "quantity_kg"),
    searched=("lot", "supplier_lot", "certificate"),
    writers=STAFF,
    when="received_on",
)
class Lot(Record, table=True):
    lot: str = f.key(_("Lot"), help=_("The yard's own code for this delivery."), aliases=("batch",))
    material: str = f.ref(_("Material"), "materials", required=True)
    supplier: str | None = f.code(_("Supplier"))
    supplier_lot: str | None = f.code(_("Supplier's lot"))
    received_on: date = f.day(_("Received on"), required=True, aliases=("received",))
    quantity_kg: Decimal | None = f.number(_("Quantity"), "kg")
    use_by: date | None = f.day(_("Last day of shelf life"), future=True, aliases=("expires_on", "shelf_life"))
    certificate: str | None = f.code(_("Certificate number"), evidence=True, group=_("Supplier's certificate"))
    certificate_file: str | None = f.file(_("Certificate file"))
    density_g_cm3: Decimal | None = f.number(_("Density"), "g/cm³")
    melt_index_g10min: Decimal | None = f.number(_("Melt index"), "g/10 min", aliases=("mfi",))
    pigment_pct: Decimal | None = f.percent(_("Pigment"))
    regenerated: bool | None = f.flag(_("Regenerated material"))
    sample_kept: bool | None = f.flag(_("Sample kept"), group=_("Sample"))
    sample_location: str | None = f.code(_("Where the sample is"))
    notes: str | None = f.notes()
