"""A good welded hull, for tests to spoil."""

import shutil

from qms.admin.yards import open_yard
from qms.subjects.welding.services import sign_welds, welds_of
from tests.support.cast import BUILDER, LOT, MATERIAL, Bench, Clock

PROCEDURE = {
    "procedure": "E1",
    "process": "extrusion",
    "thickness_min_mm": "2",
    "thickness_max_mm": "25",
    "gas_min_c": "250",
    "gas_max_c": "300",
}
NDT_CLAUSE = {"ndt_methods": "ultrasonic", "ndt_on": "all", "ndt_level": "C"}
CERTIFICATE = {
    "welder": "W-01",
    "certificate": "Q1",
    "process": "extrusion",
    "thickness_min_mm": "3",
    "thickness_max_mm": "20",
    "issued_on": "2026-01-10",
    "expires_on": "2027-12-31",
}
WELD = {
    "hull": "H1",
    "welded_at": "2026-04-13 09:00",
    "welder": "W-01",
    "procedure": "E1",
    "thickness_mm": "15",
    "sheet_lot": "S1",
    "rod_lot": "R1",
    "gas_c": "275",
    "visual_ok": "yes",
    "tight": "yes",
}
NDT = {"method": "ultrasonic", "tested_on": "2026-12-14", "level": "C", "passed": "yes"}


def set_up(bench):
    """The type W700 with hulls H1 to H3, the lots S1 and R1, the procedure E1, and W-01's certificate Q1."""
    grade = MATERIAL | {"polymer": "HDPE", "melt_index_g10min": "0.3"}
    lot = LOT | {"density_g_cm3": "0.955", "melt_index_g10min": "0.3"}
    bench.enter("types", type="W700", process="welded", material="HDPE", bottom_mm="15", side_mm="12")
    bench.enter("materials", grade | {"material": "S", "kind": "pe-sheet"}, grade | {"material": "R", "kind": "pe-rod"})
    bench.enter("lots", lot | {"lot": "S1", "material": "S"}, lot | {"lot": "R1", "material": "R"})
    bench.enter("hulls", *({"hull": f"H{n}", "type": "W700", "built_on": "2026-01-05"} for n in (1, 2, 3)))
    bench.enter("procedures", PROCEDURE | NDT_CLAUSE)
    bench.enter("qualifications", CERTIFICATE)
    return bench


def weld(bench, number, /, **changes):
    """Logs a weld that is good but for `changes`, with its passed test."""
    bench.enter("welds", WELD | {"weld": number} | changes, by=BUILDER)
    bench.enter("weld-ndt", NDT | {"weld": number}, by=BUILDER)


def sign(bench, hull, surface_ok=True):
    with bench.yard.write(BUILDER) as tx:
        sign_welds(tx, hull, [each.key for each in welds_of(tx, hull)], surface_ok)


def saved(empty_folder, folder):
    """A folder with a yard that has been set up, for tests to copy."""
    shutil.copytree(empty_folder, folder)
    set_up(Bench(open_yard(folder, clock=Clock()), folder)).yard.close()
    return folder
