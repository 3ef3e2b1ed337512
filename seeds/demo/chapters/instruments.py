"""The yard's instruments: a calibration that ends soon, and a spare scale found out of tolerance."""

from qms.core.roles import Role
from qms.core.standards import ROTOMOULDED
from qms.register.types import HullType, Mould
from qms.storage.write import WriteTransaction
from qms.subjects.calibration.records import Calibration, Instrument
from seeds.demo.story import BEGINNING, Story

SPARE_SCALE, WEIGHED_ON_IT = "SC-2", ("M3-0073", "M3-0074")
SCALE, OVEN_SENSOR = "SC-1", "OS-1"
_FOUND_OUT = 8
_INSTRUMENTS = [
    # The code, the kind, what it is, and how many days ago each calibration was. They last a year.
    (SCALE, "scale", "Powder scale, 300 kg", (390, 29)),
    (SPARE_SCALE, "scale", "Spare powder scale, 150 kg", (390, 92)),
    (OVEN_SENSOR, "oven-sensor", "Oven thermocouples", (390, 29)),
    ("TG-1", "thickness-gauge", "Ultrasonic thickness gauge", (680, 330)),
    ("TH-1", "thermometer", "Probe for hot gas and melt", (390, 92)),
    ("TM-1", "testing-machine", "Tensile testing machine, 20 kN", (390, 92)),
]


def tell(story: Story) -> None:
    for name, kind, description, calibrations in _INSTRUMENTS:
        story.enter(BEGINNING, Role.QA, Instrument, instrument=name, kind=kind, description=description)
        for days_ago in calibrations:
            _calibration(story, name, days_ago, found_ok="yes")
    _calibration(story, SPARE_SCALE, _FOUND_OUT, found_ok="no", adjusted="yes", deviation="+1.8 kg at 100 kg")
    story.act(BEGINNING, Role.QA, _usual)


def _usual(tx: WriteTransaction) -> None:
    types = tx.every(HullType)
    moulds = (row.key for row in tx.every(Mould).values() if types[row.type].process == ROTOMOULDED)
    tx.put_many(Mould, [{"mould": mould, "usual_instruments": [SCALE, OVEN_SENSOR]} for mould in moulds])


def _calibration(story: Story, name: str, days_ago: int, **result: str) -> None:
    dates = {"calibrated_on": story.day(days_ago), "valid_until": story.day(days_ago - 365)}
    papers = {"calibrated_by": "Calibration laboratory A", "certificate": f"CAL-{name}-{1000 - days_ago}"}
    story.enter(min(days_ago, BEGINNING), Role.QA, Calibration, instrument=name, **dates, **papers, **result)
