"""However a sheet is written, it gives the records of the clean file, or stops."""

from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qms.core.errors import Refused
from qms.intake.sheets.headings import understand
from qms.storage.kinds import kind_named
from tests.support.cast import MOULDING
from tests.support.spreadsheets import delimited, load, ods, refusal, xls, xlsx

HEADER = ["hull", "mould", "moulded_at", "powder_kg", "temp_oven_c", "sintering_min", "surface_ok"]
ROW = ["007", "M1", "2026-03-24 14:05", "148.5", "280", "31.5", "yes"]
CLEAN = delimited([HEADER, ROW])
NATIVE = [(7, "000"), "M1", (datetime.fromisoformat(ROW[2]), "d/m/yy h:mm"), 148.49999999999997, 280]
SAME = {
    "title.csv": "Mouldings, March;;\n\n;"
    + delimited([HEADER], ";")
    + ";007;M1;24.03.2026 14:05; 148,5 ;280;31,5;x;;\n",
    "labels.tsv": "Surface sound\tHULL NO.\tMold\tMoulded At\tPowder (lb)\tOven temp [°F]\tSintering time\n"
    "TRUE\t007\tM1\t3/24/26 2:05 PM\t327.38646\t536\t31:30\n",
    "units.xls": delimited([HEADER, ["007", "M1", "24 Mar 2026 14:05", "148.5 kg", "536 °F", "1890 s", "ok"]], "\t"),
    "unit row.csv": "hull,mould,date,time,powder,temp oven,sintering,surface ok\n,,,,g,K,h\n"
    '="007",M1,2026-03-24,2:05 pm,148500,553.15,0.525,Y\n',
    "utc.csv": CLEAN.replace("moulded_at", "Moulded at (UTC)").replace("14:05", "12:05"),
    "total.csv": CLEAN + CLEAN + "Total,,,148.5,,,\n",
    "twice.csv": CLEAN + CLEAN,
    "minutes.xlsx": xlsx(March=[HEADER, [*NATIVE, (31.5 / 1440, "mm:ss"), True]]),
    "typed as hours.xlsx": xlsx(March=[HEADER, [*NATIVE, (31.5 / 24, "[h]:mm:ss"), 1]]),
    "book.ods": ods([HEADER, [*ROW[:3], 148.5, 280, 31.5, "Yes"]]),
    "book.xls": xls([HEADER, [*ROW[:3], 148.5, 280, 31.5, "Yes"]]),
}


def lots(column, *values, delimiter=","):
    rows = [[f"L{n}", "PE", "2026-01-02", value] for n, value in enumerate(values)]
    return {"lots.csv": delimited([["lot", "material", "received_on", column], *rows], delimiter)}


def test_each_spelling_gives_the_record_of_the_clean_file(bench):
    load(bench, {"mouldings.csv": CLEAN})
    clean = bench.get("mouldings", "007")
    for name, content in SAME.items():
        bench.void("mouldings", "007")
        _saved, notices = load(bench, {name: content}, reason="Again")
        assert bench.get("mouldings", "007")._replace(entry=0) == clean._replace(entry=0), name
        assert not any(notice.serious for notice in notices), name


@pytest.mark.parametrize(
    ("kind", "heading", "column"),
    [
        ("lots", "Density (g/cm³)", "density_g_cm3"),
        ("lots", "Melt index, g/10 min", "melt_index_g10min"),
        ("lots", "Pigment %", "pigment_pct"),
        ("lots", "Supplier lot", "supplier_lot"),
        ("lots", "Lot (supplier)", None),
        ("mouldings", "Powder 2 (kg)", "powder_2_kg"),
        ("mouldings", "Lot 2", "lot_2"),
        ("mouldings", "TEMP_OVEN_F", "temp_oven_c"),
        ("mouldings", "Temperature port side (°C)", "temp_port_side_c"),
        ("mouldings", "After-sintering (min)", "after_sintering_min"),
        ("mouldings", "Powder (%)", None),
        ("mouldings", "Temp oven (target)", None),
        ("qualifications", "Thickness min (mm)", "thickness_min_mm"),
        ("welds", "Thickness min", None),
    ],
)
def test_a_heading_is_understood_or_left_alone(kind, heading, column):
    assert getattr(understand(kind_named(kind), heading), "column", None) == column


def test_an_ambiguous_number_takes_the_option_then_the_yards_convention(bench):
    files = lots("quantity_kg", "1,150")
    assert "row 2, column quantity_kg: “1,150” can be 1150 or 1.15" in refusal(bench, files)
    assert "--decimal" in refusal(bench, files)
    bench.enter("settings", yard="yard", decimal_mark="point")
    load(bench, files)
    assert bench.get("lots", "L0").quantity_kg == 1150
    load(bench, files, decimal_mark="comma", reason="It was a sample")
    assert bench.get("lots", "L0").quantity_kg == Decimal("1.15")


def test_a_point_before_three_digits_is_doubted_only_where_commas_are_likely(bench):
    assert "--decimal" in refusal(bench, lots("quantity_kg", "1.150", delimiter=";"))
    load(bench, lots("quantity_kg", "1.150"))
    assert bench.get("lots", "L0").quantity_kg == Decimal("1.15")
    bench.enter("settings", yard="yard", decimal_mark="comma")
    assert "--decimal" in refusal(bench, lots("quantity_kg", "1.150"))


def test_an_ambiguous_date_takes_the_heading_the_option_or_the_yards_convention(bench):
    text = "lot,material,received_on\nL1,PE,03/04/2026\nL2,PE,05/04/2026\n"
    (line,) = refusal(bench, {"lots.csv": text}).splitlines()
    assert "column received_on" in line
    assert "--dates" in line
    bench.enter("settings", yard="yard", date_order="day-first")
    load(bench, {"lots.csv": text})
    load(bench, {"lots.csv": text.replace("L", "M")}, date_order="month-first")
    load(bench, {"lots.csv": text.replace("L", "N").replace("_on", " on (mm/dd/yyyy)")})
    assert [bench.get("lots", lot).received_on.month for lot in ("L1", "M1", "N1")] == [4, 3, 3]


@pytest.mark.parametrize(("text", "form", "minutes"), [("0:45", "h:mm", "45"), ("7:30:00", "mm:ss", "7.5")])
def test_a_duration_that_may_be_hours_or_minutes_needs_the_option(bench, text, form, minutes):
    files = {"mouldings.csv": CLEAN.replace("31.5", text)}
    assert "--durations" in refusal(bench, files)
    load(bench, files, durations=form)
    assert bench.get("mouldings", "007").sintering_min == Decimal(minutes)


def test_a_percentage_is_what_the_cell_shows(bench):
    header, row = ["lot", "material", "received_on", "pigment_pct"], ["L1", "PE", "2026-01-02"]
    assert "0.021 can be 0.021 % or 2.1 %" in refusal(bench, {"lots.xls": xls([header, [*row, 0.021]])})
    load(bench, {"lots.xlsx": xlsx(Sheet1=[header, [*row, (0.021, "0.0%")]])})
    assert bench.get("lots", "L1").pigment_pct == Decimal("2.1")


def test_a_specimens_unit_is_that_of_its_property(bench):
    bench.enter("types", type="G", process="laminated")
    bench.enter("hulls", hull="G1", type="G", built_on="2026-03-01")
    text = "hull,tested_on,property,specimen,value\nG1,2026-04-02,tensile_modulus_mpa,1,7.5 GPa\n"
    assert "cannot be turned into" in refusal(bench, {"tests.csv": text.replace("GPa", "kg")})
    load(bench, {"tests.csv": text})
    assert [row.value for row in bench.all(kind_named("laminate-tests").model)] == [7500]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lots("quantity_kg", "5 mm")["lots.csv"], "“mm” cannot be turned into kg"),
        (
            lots("quantity_kg", "500 lb", "400")["lots.csv"],
            "row 3, column quantity_kg: Others in this column are in lb",
        ),
        (lots("quantity_kg", "500 lb", "200 kg", "400")["lots.csv"], "row 4, column quantity_kg: Others in this"),
        (lots("sample_kept", "✓", "x")["lots.csv"], "can mean yes or no"),
        (lots("supplier_lot", "1.23E+11")["lots.csv"], "has rounded this code"),
        (xlsx(lots=[["lot", "material"], [(date(2026, 10, 12), "d-mmm"), "PE"]]), "turned this into a date"),
        (xlsx(lots=[["lot", "certificate"], ["P1", "#REF!"]]), "the spreadsheet's error"),
        ("lot,quantity_kg,barcol\nP1,5000,\nP2,50,5,\n", "row 3: The row has more values"),
        ("lot,quantity_kg,barcol\nP1,5000,\nP2,50", "row 3: The file ends in the middle"),
        ("lot,Quantity (kg),quantity_kg\nP1,1,2\n", "both stand for quantity_kg"),
    ],
)
def test_what_might_be_misread_is_refused(bench, content, cause):
    assert cause in refusal(bench, {"lots.csv": content})


def test_any_table_ends_in_records_or_a_refusal(bench):
    cells = st.sampled_from([*ROW, "", "1,150", "0:45", "9e999", "1e-99 lb", "1/2/26", "x"]) | st.text(max_size=6)
    headings = st.sampled_from([*MOULDING, "Date", "Time", "Powder (lb)", "lot_2", "instruments", ""])

    @settings(max_examples=40)
    @given(st.lists(headings, max_size=5, unique=True), st.lists(st.lists(cells, max_size=6), max_size=3))
    def check(header, rows):
        with suppress(Refused):
            assert sum(load(bench, {"mouldings.csv": delimited([["hull", *header], *rows])})[0][:3]) <= len(rows)

    check()
