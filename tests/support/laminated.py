"""Good records of a laminating yard."""

from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from tests.support.cast import QA

_APPROVED = {"approved_from": "2024-01-01", "approved_until": "2028-12-31"}
_MIXED = {"acid_value_mg_g": "20", "hardener_min_pct": "1", "hardener_max_pct": "2.5", "water_absorption_mg": "60"}
_NOMINAL = {"viscosity_mpa_s": "500", "monomer_pct": "40", **_MIXED, **_APPROVED}
_STRONG = {"tensile_strength_mpa": "60", "flexural_strength_mpa": "100", "tensile_modulus_mpa": "3500"}
_LOSS = {"ignition_loss_pct": "3.5", "ignition_tolerance_pct": "0.7", "e_glass": "yes"}
GRADES = {
    "resin": {"material": "UP", "kind": "resin", "elongation_pct": "2", **_NOMINAL, **_STRONG},
    "gelcoat": {"material": "GC", "kind": "gelcoat", "elongation_pct": "3.5", **_NOMINAL},
    "glass": {"material": "CSM", "kind": "glass-mat-powder", "weight_g_m2": "450", **_LOSS, **_APPROVED},
}
_DELIVERED = {"received_on": "2026-02-02", "certificate": "C-1", "quantity_kg": "500"}
_LIQUID = {"use_by": "2026-08-01", "viscosity_mpa_s": "500", "acid_value_mg_g": "20", "monomer_pct": "40"}
_DRY = {"moisture_pct": "0.1", "weight_g_m2": "450", "ignition_loss_pct": "3.5"}
LOTS = {
    "resin": {"lot": "UP1", "material": "UP", "barcol": "45", **_LIQUID, **_DELIVERED},
    "gelcoat": {"lot": "GC1", "material": "GC", "barcol": "38", "hides_fully": "yes", **_LIQUID, **_DELIVERED},
    "glass": {"lot": "GL1", "material": "CSM", **_DRY, **_DELIVERED},
}
LAYUP = {
    "hull": "L1",
    "method": "hand",
    "workshop": "Shop",
    "gelcoat_at": "2026-03-04 08:00",
    "gelcoat_lot": "GC1",
    "gelcoat_hardener_pct": "2",
    "gelcoat_min_mm": "0.35",
    "gelcoat_max_mm": "0.45",
    "conditioned_from": "2026-03-01 08:00",
    "glass_lot": "GL1",
    "overlap_mm": "60",
    "started_at": "2026-03-04 10:00",
    "resin_lot": "UP1",
    "resin_kg": "90",
    "hardener_pct": "1.5",
    "finished_at": "2026-03-04 16:00",
    "schedule_followed": "yes",
    "laminate_sound": "yes",
}
SOUND = {
    "tensile_strength_mpa": [100] * 5,
    "tensile_modulus_mpa": [8000] * 5,
    "flexural_strength_mpa": [150] * 5,
    "flexural_modulus_mpa": [8000] * 5,
    "glass_content_pct": [32, 33],
}


def hull(number, built_on="2026-03-04", design="G1"):
    return {"hull": number, "type": design, "built_on": built_on}


def specimens(number="L1", values=SOUND, tested_on="2026-04-01", **cells):
    return [
        {"hull": number, "tested_on": tested_on, "property": name, "specimen": index, "value": value, **cells}
        for name, each in values.items()
        for index, value in enumerate(each, start=1)
    ]


def readings(changes=None):
    """Every 4 h from 4 to 6 March. `changes` maps a time to other values, or to `None` to leave it out."""
    times = (f"2026-03-{day:02} {hour:02}:00" for day in (4, 5, 6) for hour in range(0, 24, 4))
    log = {time: {} for time in times} | (changes or {})
    usual = {"workshop": "Shop", "temperature_c": "20", "humidity_pct": "60"}
    return [usual | {"read_at": time} | cells for time, cells in log.items() if cells is not None]


def records(**instead):
    """By kind, all that makes the hull L1 ready."""
    return {
        "types": [{"type": code, "process": "laminated", "material": "GRP"} for code in ("G1", "G2")],
        "materials": list(GRADES.values()),
        "lots": list(LOTS.values()),
        "hulls": [hull("L1")],
        "layups": [LAYUP],
        "climate": readings(),
        "laminate-tests": specimens(),
    } | {name.replace("_", "-"): rows for name, rows in instead.items()}


def laminate(bench, **instead):
    with bench.yard.write(QA) as tx:
        tx.enter(Draft(kind_named(name), row) for name, rows in records(**instead).items() for row in rows)
    return bench
