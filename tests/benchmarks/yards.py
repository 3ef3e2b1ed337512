"""A made-up yard of any size: ten moulds, a cut-up every 190 hulls, one hull in 200 too hot."""

import csv
import random
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlmodel import col

from qms.admin.yards import open_yard
from qms.gate.release import release
from qms.storage.derived import HullState, Status
from qms.storage.read import chunks
from tests.support.cast import LOT, MATERIAL, QA, RECIPE, TARGETS, TYPE

MOULDS = [f"M{n}" for n in range(10)]
BIG_LOTS, BIG_LOT_HULLS, LOT_HULLS = ["BIG-1", "BIG-2", "BIG-3"], 2000, 200
IN_STOCK = 200
_LAST_HULL, _APART = datetime.now(UTC).replace(tzinfo=None, second=0, microsecond=0), timedelta(minutes=50)


def _write(folder, kind, rows):
    rows = list(rows)
    with (folder / f"{kind}.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def write_yard(folder: Path, hulls: int) -> None:
    folder.mkdir(parents=True)
    dice, start = random.Random(1), _LAST_HULL - hulls * _APART
    mouldings, cutups, lots = [], [], {}
    for index in range(hulls):
        mould, number, at = MOULDS[index % 10], index // 10 + 1, start + index * _APART
        hull, big = f"{mould}-{number:05}", index // BIG_LOT_HULLS
        lot = BIG_LOTS[big] if big < len(BIG_LOTS) else f"P-{index // LOT_HULLS:04}"
        lots.setdefault(lot, LOT | {"lot": lot, "received_on": at.date(), "quantity_kg": 250_000})
        values = {name: round(float(target) + dice.uniform(-0.6, 0.6), 1) for name, target in TARGETS.items()}
        values["temp_stern_c"] = 270 if dice.random() < 0.005 else round(248 + dice.uniform(-3, 3), 1)
        sound = {"surface_ok": "yes", "joints_tight": "yes"}
        mouldings.append(
            {"hull": hull, "mould": mould, "moulded_at": at, "operator": "OP-1", "lot": lot} | values | sound
        )
        if number % 190 == 0:
            cutups += [
                {
                    "hull": hull,
                    "measured_on": at.date(),
                    "zone": zone,
                    "point": point,
                    "thickness_mm": dice.randint(71, 80) / 10,
                }
                for zone in ("bottom", "side")
                for point in range(1, 21)
            ]
    _write(folder, "types", [TYPE])
    _write(folder, "moulds", ({"mould": mould, "type": TYPE["type"]} for mould in MOULDS))
    _write(folder, "recipes", [RECIPE | {"valid_from": "2000-01-01", "temp_stern_c": 248}])
    _write(folder, "materials", [MATERIAL | {"approved_from": "2000-01-01", "approved_until": "2099-12-31"}])
    for name, rows in (("lots", lots.values()), ("mouldings", mouldings), ("cutups", cutups)):
        _write(folder, name, rows)


def deliver(folder: Path) -> None:
    """Releases the good hulls and sends them off, but for the latest few."""
    with closing(open_yard(folder)) as yard:
        with yard.read() as tx:
            ready = tx.find(HullState, col(HullState.status) == Status.READY, order_by=[col(HullState.built_at)])
        for number, states in enumerate(chunks(ready[:-IN_STOCK], 500)):
            with yard.write(QA) as tx:
                release(tx, [state.key for state in states], f"Customer {number}", left_on=states[-1].built_on)
