"""Welded patrol boats: a certificate that ran out, the repair that followed, and a hull still on the trestles."""

import random
from functools import partial
from typing import Any

from qms.core.roles import Role
from qms.register.hulls import Hull
from qms.register.materials import Lot, Material
from qms.register.types import HullType
from qms.storage.write import WriteTransaction
from qms.subjects.welding.records import Confirmation, Procedure, Qualification, Weld, WeldNdt, WeldSpecimen
from qms.subjects.welding.services import sign_welds, welds_of
from seeds.demo.grades import PE_LOT, pe_grade
from seeds.demo.story import BEGINNING, Story, near

HULLS = {"P700-01": 260, "P700-02": 176, "P700-03": 92, "P700-04": 22, "P700-05": 1}
"""How many days ago each hull's welds were entered. They were made in the days before."""
LATE_HULL, LATE_WELD, REPAIR = "P700-04", "P700-04-W03", "P700-04-W06"
"""W-02 made this weld after the certificate had ended. It has been replaced, and waits for a decision."""
_SEAMS = [
    ("Keel", "W-01", "WPS-E1", 15),
    ("Port chine", "W-01", "WPS-E1", 15),
    ("Starboard chine", "W-02", "WPS-E1", 15),
    ("Transom", "W-01", "WPS-E1", 20),
    ("Console", "W-01", "WPS-G1", 6),
]
_CERTIFICATES = [
    ("W-01", "Q-201", "extrusion", 30, 400, -330),
    ("W-01", "Q-202", "hot-gas", 10, 400, -45),
    ("W-02", "Q-203", "extrusion", 20, 420, 30),
    ("W-03", "Q-204", "extrusion", 20, 150, -580),
]


def tell(story: Story) -> None:
    dice = random.Random(7)
    _office(story)
    _weld_test(story, dice)
    for hull, days_ago in HULLS.items():
        story.enter(days_ago, Role.BUILDER, Hull, hull=hull, type="P700", built_on=story.day(days_ago + 5))
        for number, seam in enumerate(_SEAMS if days_ago > 1 else _SEAMS[:2], start=1):
            _weld(story, dice, f"{hull}-W{number:02}", days_ago, 5 - number, seam)
        if hull != LATE_HULL and days_ago > 1:
            story.act(days_ago, Role.BUILDER, partial(_sign, hull))
    _weld(story, dice, REPAIR, 15, 1, ("Starboard chine", "W-01", "WPS-E1", 15), replaces=LATE_WELD)
    story.act(15, Role.BUILDER, partial(_sign, LATE_HULL))


def _sign(hull: str, tx: WriteTransaction) -> None:
    sign_welds(tx, hull, [weld.key for weld in welds_of(tx, hull)], True)


def _office(story: Story) -> None:
    enter = partial(story.enter, BEGINNING, Role.QA)
    size = {"length_m": "7.0", "beam_m": "2.4", "speed_kn": 25, "persons": 8, "bottom_mm": "15", "side_mm": "15"}
    enter(HullType, type="P700", name="Patrol 7.0", process="welded", material="HDPE", **size)
    grade = pe_grade("HDPE") | {"polymer": "HDPE", "manufacturer": "Sheet maker A", "melt_index_g10min": "0.3"}
    approval = {"approved_from": story.day(800), "approved_until": story.day(-1025)}
    values = PE_LOT | {"density_g_cm3": "0.957", "melt_index_g10min": "0.28", "pigment_pct": "2.2"}
    delivery = {
        "supplier": "Supplier C",
        "received_on": story.day(BEGINNING),
        "regenerated": "no",
        "sample_kept": "yes",
    }
    for lot, material, kind, kg in (("S-01", "PE100-S", "pe-sheet", 9000), ("R-01", "PE100-R", "pe-rod", 400)):
        enter(Material, material=material, kind=kind, **grade, **approval)
        enter(Lot, lot=lot, material=material, quantity_kg=kg, certificate=f"COA-{lot}", **values, **delivery)
    tests = {"material_group": "3", "ndt_methods": "visual", "ndt_on": "all", "ndt_level": "C"}
    extrusion = {"thickness_min_mm": 6, "thickness_max_mm": 25, "gas_min_c": 250, "gas_max_c": 300}
    enter(Procedure, procedure="WPS-E1", process="extrusion", melt_min_c=210, melt_max_c=230, **extrusion, **tests)
    hot_gas = {"thickness_min_mm": 2, "thickness_max_mm": 10, "gas_min_c": 300, "gas_max_c": 340}
    enter(Procedure, procedure="WPS-G1", process="hot-gas", **hot_gas, **tests)
    for welder, number, process, thickest, issued, ends in _CERTIFICATES:
        scope = {"process": process, "material_group": "3", "thickness_min_mm": 3, "thickness_max_mm": thickest}
        cells = {"welder": welder, "certificate": number, "issued_on": story.day(issued), "expires_on": story.day(ends)}
        story.enter(
            BEGINNING if issued > BEGINNING else 92, Role.QA, Qualification, standard="EN 13067", **cells, **scope
        )
    enter(Confirmation, certificate="Q-203", confirmed_on=story.day(BEGINNING), confirmed_by="Welding foreman")


def _weld_test(story: Story, dice: random.Random) -> None:
    test = {"test": "WT-1", "procedure": "WPS-E1", "tested_on": story.day(BEGINNING), "instruments": "TM-1"}
    for piece, strength in (("welded", 21.4), ("parent", 23.6)):
        for number in range(1, 6):
            cells = {
                "specimen": f"{piece[0].upper()}{number}",
                "piece": piece,
                "strength_mpa": near(dice, strength, 0.4),
            }
            story.enter(BEGINNING, Role.QA, WeldSpecimen, **test, **cells, obtained="Read from the machine's display")


def _weld(
    story: Story, dice: random.Random, weld: str, entered: int, before: int, seam: tuple[Any, ...], **more: str
) -> None:
    cells: dict[str, Any] = dict(zip(("location", "welder", "procedure", "thickness_mm"), seam, strict=True)) | more
    if cells["procedure"] == "WPS-E1":
        cells |= {"gas_c": near(dice, 275, 5, 0), "melt_c": near(dice, 220, 2, 0)}
    else:
        cells["gas_c"] = near(dice, 320, 4, 0)
    cells |= {"sheet_lot": "S-01", "rod_lot": "R-01", "visual_ok": "yes", "tight": "yes", "instruments": "TH-1"}
    hull, welded_at = weld.rpartition("-")[0], story.time(entered + before, 9)
    story.enter(entered, Role.BUILDER, Weld, weld=weld, hull=hull, welded_at=welded_at, **cells)
    result = {"method": "visual", "level": "C", "passed": "yes", "tested_by": "INSP-1"}
    story.enter(entered, Role.BUILDER, WeldNdt, weld=weld, tested_on=story.day(entered), **result)
