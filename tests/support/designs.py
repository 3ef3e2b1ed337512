"""Good records for the tests of designs: an IRS ferry, a BKI skiff, and tests that pass exactly on their limits."""

from qms.storage.kinds import kind_named
from qms.storage.values import Flag
from tests.support.cast import MOULDING, RECIPE

FERRY = {"standards": "irs", "length_m": "6.5", "beam_m": "2.2", "persons": 8, "engine_kw": 0, "foam": "no"}
SKIFF = {
    **{"standards": "bki", "length_m": "4.5", "speed_kn": "22.5", "persons": 4, "service": "III", "wave_m": 2},
    **{"spacing_m": "0.3", "bottom_mm": 11, "side_mm": 8, "engine_kw": 20, "air_tanks": 0, "foam": "no"},
}
DAY = "2026-06-01"


def yes_to_all(kind_name):
    kind = kind_named(kind_name)
    return {name: "yes" for name, spec in kind.specs.items() if isinstance(spec.value, Flag)} | {kind.when: DAY}


STABILITY = yes_to_all("stability-tests") | {
    **{"standard": "irs", "persons": 8, "surveyor": "S-1", "seats": 8, "device": "pendulum", "pendulum_mm": 568},
    **{"lightweight_kg": 600, "equipment_kg": 200, "fuel_kg": 40, "persons_kg": 600},
    **{"aft_port_mm": 352, "mid_port_mm": 440, "fore_port_mm": 528},
    **{"aft_starboard_mm": 400, "mid_starboard_mm": 500, "fore_starboard_mm": 600},
    **{"light_heel_kg": 160, "light_arm_m": "1.1", "light_heel_deg": 10},
    **{"loaded_heel_kg": 600, "loaded_arm_m": "0.55", "loaded_heel_deg": 10},
    **{"flooded_load_kg": 250, "flooded_heel_kg": 50},
}
SURVEY = yes_to_all("lightweight-surveys") | {"lightweight_kg": 600, "surveyor": "S-1"}
SWAMP = yes_to_all("swamp-tests") | {
    **{"weights": "steel", "stores_kg": 40, "stores_swamp_kg": 10, "engine_swamp_kg": "106.2"},
    **{"battery_swamp_kg": "11.4", "stability_kg": "27.624", "one_person_kg": "86.325", "load_kg": "138.12"},
    **{"fore_port_deg": 45, "fore_starboard_deg": 45, "aft_port_deg": 45, "aft_starboard_deg": 45},
    "gunwale_dry_pct": "66.67",
}
SEA_TRIAL = yes_to_all("sea-trials") | {"plan": "TP-1"}


def build(bench, design, count=1):
    """The type D, and its hulls D-1, D-2 and so on, moulded a day apart from 1 March, with their plates fitted."""
    bench.enter("types", {"type": "D", "process": "rotomoulded", "material": "MDPE"} | design)
    bench.enter("moulds", mould="MD", type="D")
    bench.enter("recipes", RECIPE | {"recipe": "D-A", "type": "D"})
    add(bench, *range(1, count + 1))
    return bench


def add(bench, *numbers):
    rows = [MOULDING | {"hull": f"D-{n}", "mould": "MD", "moulded_at": f"2026-03-{n:02} 08:00"} for n in numbers]
    if rows:
        bench.enter("mouldings", *rows)
        bench.enter("marking-checks", *(yes_to_all("marking-checks") | {"hull": row["hull"]} for row in rows))


def key_of(hull, day=DAY):
    return f"{hull}|{day}|"
