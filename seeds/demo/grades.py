"""Made-up approval data for the demo yard's polyethylene."""

PE_LOT = {"oxygen_index_pct": "17.6"}
"""What a polyethylene lot needs beside its density, melt index and pigment."""

_ANY = {"notch_tough": "yes", "aged_tough": "yes", "aged_impact_j_cm2": "3.4", "brittle_below_c": "-45"}
_BY_POLYMER = {
    "MDPE": {
        "approved_for": "rotomoulding",
        "yield_20c_mpa": "18.2",
        "yield_65c_mpa": "9.4",
        "tensile_modulus_mpa": "640",
        "creep_pct": "1.7",
        "impact_j_mm": "21",
        "shear_modulus_20c_mpa": "260",
        "shear_modulus_65c_mpa": "104",
        "flexural_strength_mpa": "21",
        "flexural_modulus_mpa": "690",
        "stated_shore_d": "58",
        "shore_d": "59",
    },
    "HDPE": {
        "approved_for": "thermoforming; welding",
        "yield_20c_mpa": "23",
        "tensile_strength_mpa": "31",
        "impact_j_mm": "26",
        "shear_modulus_20c_mpa": "410",
        "shear_modulus_65c_mpa": "185",
        "flexural_modulus_mpa": "950",
        "elongation_pct": "600",
        "stated_shore_d": "63",
        "shore_d": "64",
    },
}


def pe_grade(polymer: str) -> dict[str, str]:
    """Columns of `materials` that pass every rule of a grade: MDPE as a powder, HDPE as sheet or rod."""
    return _ANY | _BY_POLYMER[polymer]
