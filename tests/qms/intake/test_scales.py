import pytest

from qms.core.errors import Refused
from qms.intake.instruments.reading import read_recording
from qms.intake.instruments.specimens import read_specimens
from qms.intake.scales import scale_in
from tests.support.spreadsheets import refusal

SCALED = {
    "T (x0.1 °C)": "x0.1",
    "Wall [1/10 mm]": "1/10",
    "Wall, 0,1 mm": "0,1",
    "F ×10 N": "×10",
    "RH (0.01%)": "0.01",
}
PLAIN = [
    "Max 100",
    "Box10",
    "Probe X10",
    "Wall (±0.1 mm)",
    "Stress at 0.1 %",
    "Yield (0.1 % offset)",
    "x105",
    "1/10/26",
]


def test_a_scale_is_told_from_other_numbers_in_a_heading():
    assert {heading: scale_in(heading) for heading in [*SCALED, *PLAIN]} == SCALED | dict.fromkeys(PLAIN)


def test_a_thin_wall_in_tenths_of_a_millimetre_is_not_read_as_a_thick_one(bench):
    bench.mould("H1")
    file = {"cutups.csv": "hull,measured_on,zone,point,Wall (0.1 mm)\nH1,2026-03-04,side,1,45\n"}
    assert "scales its numbers by 0.1" in refusal(bench, file, matches={("cutups", "Wall (0.1 mm)"): "thickness_mm"})


@pytest.mark.parametrize("heading", ["Time,Temp (x0.1 °C)", "Time,Temp\ns,x0.1 °C"])
def test_a_logger_that_scales_its_readings_is_refused(heading):
    rows = "".join(f"\n2026-03-04 08:{minute}0,21{minute}" for minute in range(3))
    with pytest.raises(Refused, match=r"scales its numbers by x0\.1"):
        read_recording("log.csv", (heading + rows).encode())


def test_a_scaled_result_is_not_taken_for_a_strength():
    table = "Specimen,Tensile strength {}MPa\nA,850\nB,870\n"
    assert len(read_specimens("test.csv", table.format("").encode())) == 2
    with pytest.raises(Refused):
        read_specimens("test.csv", table.format("x0.1 ").encode())
