"""Which fields of a material, and of its lots, apply to each kind of material. Any other field applies to all."""

from collections.abc import Collection, Iterable, Mapping

from qms.records.materials import CORE, GELCOAT, GLASS, POLYESTERS, POLYETHYLENE, RESIN, ROVING, TOPCOAT

Applies = Mapping[str, Collection[str]]
_MIXED, _SHEETS = (RESIN, GELCOAT), GLASS.keys() - {ROVING}


def _each(*groups: tuple[Collection[str], str]) -> Applies:
    return {name: kinds for kinds, names in groups for name in names.split()}


OF_MATERIALS = _each(
    (POLYETHYLENE, "polymer melt_index_g10min approved_for yield_20c_mpa yield_65c_mpa creep_pct impact_j_mm"),
    (POLYETHYLENE, "notch_tough brittle_below_c shear_modulus_20c_mpa shear_modulus_65c_mpa aged_impact_j_cm2"),
    (POLYETHYLENE, "aged_tough stated_shore_d shore_d flexural_modulus_mpa yield_elongation_pct creep_modulus_mpa"),
    (POLYETHYLENE, "viscosity_number_ml_g water_absorption_pct flame_retardant"),
    ((*POLYETHYLENE, *POLYESTERS, *GLASS), "approved_from approved_until approval"),
    ((*POLYETHYLENE, *_MIXED), "tensile_strength_mpa tensile_modulus_mpa flexural_strength_mpa elongation_pct"),
    ((*POLYETHYLENE, CORE), "compressive_strength_mpa shear_strength_mpa"),
    (_MIXED, "water_absorption_mg viscosity_mpa_s acid_value_mg_g monomer_pct hardener_min_pct hardener_max_pct"),
    ((RESIN,), "accelerator_min_pct accelerator_max_pct"),
    (GLASS, "ignition_loss_pct ignition_tolerance_pct e_glass"),
    (_SHEETS, "weight_g_m2"),
    ((ROVING,), "roving_tex"),
)
OF_LOTS = _each(
    (POLYETHYLENE, "melt_index_g10min pigment_pct oxygen_index_pct regenerated sample_kept sample_location"),
    ((*POLYETHYLENE, CORE), "density_g_cm3"),
    (_MIXED, "viscosity_mpa_s acid_value_mg_g monomer_pct gel_time_min barcol"),
    ((GELCOAT, TOPCOAT), "hides_fully"),
    (GLASS, "moisture_pct ignition_loss_pct"),
    (_SHEETS, "weight_g_m2"),
    ((ROVING,), "roving_tex"),
)


def foreign(fields: Applies, material_kinds: Iterable[str]) -> set[str]:
    """The fields that apply to none of these kinds."""
    wanted = set(material_kinds)
    return {name for name, kinds in fields.items() if wanted.isdisjoint(kinds)} if wanted else set()
