"""Material grades and their deliveries."""

from datetime import date
from decimal import Decimal

from qms.core.choices import APPROVED_USES
from qms.core.roles import QA, STAFF
from qms.core.standards import CLASS, UNCLASSED
from qms.core.text import _
from qms.register.types import POLYMERS
from qms.storage import fields as f
from qms.storage.declarations import MATERIALS, Relevance, Sharing
from qms.storage.kinds import Record, all_of, in_order, kind

POWDER, SHEET, ROD = "pe-powder", "pe-sheet", "pe-rod"
POLYETHYLENE = {POWDER: _("Polyethylene powder"), SHEET: _("Polyethylene sheet"), ROD: _("Polyethylene welding rod")}
RESIN, GELCOAT, TOPCOAT, CORE, HARDENER = "resin", "gelcoat", "topcoat", "core", "hardener"
ROVING, POWDER_MAT, EMULSION_MAT, FABRIC = "glass-roving", "glass-mat-powder", "glass-mat-emulsion", "glass-fabric"
POLYESTERS = {RESIN: _("Polyester resin"), GELCOAT: _("Gelcoat"), TOPCOAT: _("Topcoat")}
GLASS = {
    POWDER_MAT: _("Glass mat, powder-bound"),
    EMULSION_MAT: _("Glass mat, emulsion-bound"),
    FABRIC: _("Glass fabric"),
    ROVING: _("Glass roving"),
}
MATERIAL_KINDS = POLYETHYLENE | POLYESTERS | GLASS | {CORE: _("Core"), HARDENER: _("Hardener or accelerator")}


_MIXED, _SHEETS = (RESIN, GELCOAT), GLASS.keys() - {ROVING}
_PE_FIGURES = (
    "approved_for yield_20c_mpa yield_65c_mpa creep_pct impact_j_mm notch_tough brittle_below_c shear_modulus_20c_mpa "
    "shear_modulus_65c_mpa aged_impact_j_cm2 aged_tough stated_shore_d creep_modulus_mpa viscosity_number_ml_g"
)
_DATA_SHEET = "bulk_density_g_cm3 dry_flow_s escr vicat_c shore_d flexural_modulus_mpa yield_elongation_pct"
_MATERIAL_FIELDS = Relevance(
    only=[
        ([POLYETHYLENE], f"polymer melt_index_g10min water_absorption_pct flame_retardant {_DATA_SHEET}"),
        ([POLYETHYLENE], "density_min_g_cm3 density_max_g_cm3 melt_index_min_g10min melt_index_max_g10min"),
        ([POWDER], "bulk_density_g_cm3 dry_flow_s"),
        ([POLYETHYLENE, CLASS], _PE_FIGURES),
        ([(*POLYETHYLENE, *POLYESTERS, *GLASS), CLASS], "approved_from approved_until approval"),
        ([(*POLYETHYLENE, *_MIXED)], "tensile_strength_mpa tensile_modulus_mpa flexural_strength_mpa elongation_pct"),
        ([(*POLYETHYLENE, CORE)], "compressive_strength_mpa shear_strength_mpa"),
        ([_MIXED], "water_absorption_mg viscosity_mpa_s acid_value_mg_g monomer_pct hardener_min_pct hardener_max_pct"),
        ([RESIN], "accelerator_min_pct accelerator_max_pct"),
        ([GLASS], "ignition_loss_pct ignition_tolerance_pct e_glass"),
        ([_SHEETS], "weight_g_m2"),
        ([ROVING], "roving_tex"),
    ],
    optional=[
        ([], f"{_DATA_SHEET} stated_shore_d creep_modulus_mpa viscosity_number_ml_g water_absorption_pct"),
        ([], "flame_retardant compressive_strength_mpa shear_strength_mpa notes"),
        (
            [UNCLASSED],
            "melt_index_g10min tensile_strength_mpa tensile_modulus_mpa flexural_strength_mpa elongation_pct",
        ),
        ([UNCLASSED], "water_absorption_mg viscosity_mpa_s acid_value_mg_g monomer_pct weight_g_m2 roving_tex"),
        ([UNCLASSED], "ignition_loss_pct ignition_tolerance_pct e_glass accelerator_min_pct accelerator_max_pct"),
    ],
)
_LOT_FIELDS = Relevance(
    only=[
        ([POLYETHYLENE], "melt_index_g10min pigment_pct regenerated sample_kept sample_location"),
        ([POLYETHYLENE, CLASS], "oxygen_index_pct"),
        ([(*POLYETHYLENE, CORE)], "density_g_cm3"),
        ([_MIXED], "viscosity_mpa_s acid_value_mg_g monomer_pct gel_time_min barcol"),
        ([(GELCOAT, TOPCOAT), CLASS], "hides_fully"),
        ([GLASS], "moisture_pct ignition_loss_pct"),
        ([_SHEETS], "weight_g_m2"),
        ([ROVING], "roving_tex"),
    ],
    optional=[
        ([], "gel_time_min sample_location notes"),
        ([UNCLASSED], "pigment_pct regenerated sample_kept viscosity_mpa_s acid_value_mg_g monomer_pct barcol"),
        ([UNCLASSED], "moisture_pct ignition_loss_pct weight_g_m2 roving_tex"),
    ],
)


@kind(
    "materials",
    _("Material"),
    _("Materials"),
    section=MATERIALS,
    about=_("A maker's grade, with the figures of its data sheet."),
    listed=("material", "kind", "polymer", "manufacturer", "approved_until"),
    searched=("material",),
    relevance=_MATERIAL_FIELDS,
    sets_limits=True,
    validate=all_of(
        in_order("approved_from", "approved_until"),
        in_order("density_min_g_cm3", "density_max_g_cm3"),
        in_order("melt_index_min_g10min", "melt_index_max_g10min"),
        in_order("hardener_min_pct", "hardener_max_pct"),
        in_order("accelerator_min_pct", "accelerator_max_pct"),
    ),
    sharing=Sharing(
        unread="manufacturer approval approval_file bulk_density_g_cm3 dry_flow_s escr vicat_c flame_retardant",
        reach=("material",),
    ),
)
class Material(Record, table=True):
    material: str = f.key(_("Material"), aliases=("grade",))
    kind: str = f.choice(_("Kind"), MATERIAL_KINDS, required=True)
    polymer: str | None = f.choice(_("Polymer"), POLYMERS)
    manufacturer: str | None = f.code(_("Manufacturer"))
    approval_file: str | None = f.file(_("Data sheet or approval"), aliases=("approval_and_data_sheet",))
    density_min_g_cm3: Decimal | None = f.number(_("Lowest density"), "g/cm³", group=_("Data sheet"))
    density_max_g_cm3: Decimal | None = f.number(_("Highest density"), "g/cm³")
    melt_index_min_g10min: Decimal | None = f.number(_("Lowest melt index"), "g/10 min")
    melt_index_max_g10min: Decimal | None = f.number(_("Highest melt index"), "g/10 min")
    melt_index_g10min: Decimal | None = f.number(_("Stated melt index"), "g/10 min", aliases=("melt_index", "mfi"))
    bulk_density_g_cm3: Decimal | None = f.number(_("Bulk density"), "g/cm³")
    dry_flow_s: Decimal | None = f.number(_("Dry flow"), "s")
    escr: str | None = f.code(
        _("Stress crack resistance (ESCR)"), help=_("As the data sheet has it, such as > 1000 h.")
    )
    vicat_c: Decimal | None = f.celsius(_("Vicat softening point"))
    approved_from: date | None = f.day(_("Approved from"), future=True, group=_("Approval"))
    approved_until: date | None = f.day(_("Approved until"), future=True)
    approved_for: list[str] | None = f.many(f.choice(_("Approved for"), APPROVED_USES))
    approval: str | None = f.code(_("Approval number"), evidence=True)
    yield_20c_mpa: Decimal | None = f.number(_("Yield stress at 20 °C"), "MPa", group=_("Strength"))
    yield_65c_mpa: Decimal | None = f.number(_("Yield stress at 65 °C"), "MPa")
    tensile_strength_mpa: Decimal | None = f.number(_("Tensile strength"), "MPa")
    tensile_modulus_mpa: Decimal | None = f.number(_("Tensile modulus"), "MPa")
    flexural_strength_mpa: Decimal | None = f.number(_("Flexural strength"), "MPa")
    elongation_pct: Decimal | None = f.number(_("Elongation at break"), "%")
    water_absorption_mg: Decimal | None = f.number(_("Water absorption in 28 days"), "mg")
    compressive_strength_mpa: Decimal | None = f.number(_("Compressive strength"), "MPa")
    shear_strength_mpa: Decimal | None = f.number(_("Shear strength"), "MPa")
    creep_pct: Decimal | None = f.number(_("Creep in 100 h"), "%", help=_("At 2.0 MPa for LDPE, and 3.0 MPa for MDPE."))
    impact_j_mm: Decimal | None = f.number(_("Drop impact at 0 °C"), "J/mm", group=_("Cold, heat and ageing"))
    notch_tough: bool | None = f.flag(_("No brittle fracture when notched, at 0 °C"))
    brittle_below_c: Decimal | None = f.number(
        _("Turns brittle at"), "°C", None, help=_("If it stayed tough, the lowest temperature tested.")
    )
    shear_modulus_20c_mpa: Decimal | None = f.number(_("Shear modulus at 20 °C"), "MPa", "0.001")
    shear_modulus_65c_mpa: Decimal | None = f.number(_("Shear modulus at 65 °C"), "MPa")
    aged_impact_j_cm2: Decimal | None = f.number(_("Fracture energy after ageing"), "J/cm²")
    aged_tough: bool | None = f.flag(_("No brittle fracture after ageing"))
    stated_shore_d: Decimal | None = f.number(_("Stated hardness"), "Shore D", 0, 100, group=_("Further figures"))
    shore_d: Decimal | None = f.number(_("Measured hardness"), "Shore D", 0, 100)
    flexural_modulus_mpa: Decimal | None = f.number(_("Flexural modulus"), "MPa")
    yield_elongation_pct: Decimal | None = f.number(_("Elongation at yield"), "%")
    creep_modulus_mpa: Decimal | None = f.number(_("Creep modulus after 1000 h"), "MPa")
    viscosity_number_ml_g: Decimal | None = f.number(_("Viscosity number"), "ml/g")
    water_absorption_pct: Decimal | None = f.percent(_("Water absorption in 24 h"))
    flame_retardant: str | None = f.code(_("Flame retardant"))
    viscosity_mpa_s: Decimal | None = f.number(_("Nominal viscosity"), "mPa·s", group=_("The maker's values"))
    acid_value_mg_g: Decimal | None = f.number(_("Nominal acid value"), "mg KOH/g")
    monomer_pct: Decimal | None = f.percent(_("Nominal monomer content"))
    hardener_min_pct: Decimal | None = f.percent(_("Least hardener"))
    hardener_max_pct: Decimal | None = f.percent(_("Most hardener"))
    accelerator_min_pct: Decimal | None = f.percent(_("Least accelerator"), help=_("Blank if pre-accelerated."))
    accelerator_max_pct: Decimal | None = f.percent(_("Most accelerator"))
    weight_g_m2: Decimal | None = f.number(_("Nominal weight"), "g/m²")
    roving_tex: Decimal | None = f.number(_("Nominal roving weight"), "tex")
    ignition_loss_pct: Decimal | None = f.percent(_("Nominal loss on ignition"))
    ignition_tolerance_pct: Decimal | None = f.percent(_("Tolerance of the loss on ignition"), help=_("± points."))
    e_glass: bool | None = f.flag(_("E-glass"))
    notes: str | None = f.notes(group=_("Anything else"))


@kind(
    "material-renewals",
    _("Renewed approval"),
    _("Renewed approvals"),
    section=MATERIALS,
    about=_("A further period of a material's approval. Earlier lots keep the period in which they came."),
    listed=("material", "approved_from", "approved_until", "approval"),
    sets_limits=True,
    applies=[CLASS],
    validate=in_order("approved_from", "approved_until"),
    sharing=Sharing(
        unread="approval approval_file", reach=("material",), answers=("lot.approval", "delivery.approval")
    ),
)
class MaterialRenewal(Record, table=True):
    __tablename__ = "material_renewal"

    material: str = f.ref(_("Material"), "materials", key=True, required=True)
    approved_from: date = f.day(_("Approved from"), future=True, key=True, required=True)
    approved_until: date = f.day(_("Approved until"), future=True, required=True)
    approval: str | None = f.code(_("Approval number"), evidence=True)
    approval_file: str | None = f.file(_("Approval file"))


@kind(
    "approval-confirmations",
    _("Confirmed approval"),
    _("Confirmed approvals"),
    section=MATERIALS,
    about=_(
        "A QA manager's word that a file is the society's certificate of approval for a material. "
        "The approval then stands for the grade's figures that are not entered."
    ),
    listed=("material", "certificate_file", "restricted_in_cold", "restricted_in_heat"),
    writers=QA,
    sets_limits=True,
    applies=[CLASS],
    sharing=Sharing(reach=("material",)),
)
class ApprovalConfirmation(Record, table=True):
    __tablename__ = "approval_confirmation"
    material: str = f.ref(_("Material"), "materials", key=True, required=True)
    certificate_file: str = f.file(_("The society's certificate"), required=True)
    restricted_in_cold: bool = f.flag(
        _("It restricts use in the cold"), required=True, group=_("Restrictions that the certificate states")
    )
    restricted_in_heat: bool = f.flag(_("It restricts use in the heat"), required=True)
    restrictions: str | None = f.prose(_("Any other restriction"))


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
    relevance=_LOT_FIELDS,
    sharing=Sharing(unread="supplier supplier_lot quantity_kg gel_time_min sample_location", reach=("lot",)),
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
    density_g_cm3: Decimal | None = f.number(_("Density"), "g/cm³", low="0.001")
    melt_index_g10min: Decimal | None = f.number(_("Melt index"), "g/10 min", aliases=("mfi",))
    pigment_pct: Decimal | None = f.percent(_("Pigment"))
    oxygen_index_pct: Decimal | None = f.percent(_("Oxygen index"), aliases=("oxygen_index",))
    regenerated: bool | None = f.flag(_("Regenerated material"))
    viscosity_mpa_s: Decimal | None = f.number(_("Viscosity"), "mPa·s")
    acid_value_mg_g: Decimal | None = f.number(_("Acid value"), "mg KOH/g")
    monomer_pct: Decimal | None = f.percent(_("Monomer content"))
    gel_time_min: Decimal | None = f.number(_("Gel time"), "min")
    barcol: Decimal | None = f.number(_("Barcol hardness"), "", 0, 100)
    hides_fully: bool | None = f.flag(_("Full hiding power at 0.5 mm"))
    moisture_pct: Decimal | None = f.percent(_("Moisture"))
    weight_g_m2: Decimal | None = f.number(_("Weight"), "g/m²")
    roving_tex: Decimal | None = f.number(_("Roving weight"), "tex")
    ignition_loss_pct: Decimal | None = f.percent(_("Loss on ignition"))
    sample_kept: bool | None = f.flag(_("Sample kept"), group=_("Sample"))
    sample_location: str | None = f.code(_("Where the sample is"))
    notes: str | None = f.notes(group=_("Anything else"))
