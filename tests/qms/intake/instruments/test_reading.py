"""Made-up files in the layouts of many makes."""

import io
from datetime import datetime, timedelta
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from qms.core.errors import Refused
from qms.intake import limits
from qms.intake.instruments.reading import read_recording
from qms.intake.instruments.recording import Answers, Question
from qms.intake.instruments.specimens import read_specimens

WARM, DAMP = ("temperature", "°C", 20, 25), ("humidity", "%", 40, Decimal("55.5"))
PREAMBLE = "".join(f"Setting {n}, of the logger:\t\t{n}.0\n" for n in range(20))
LAYOUTS = {
    "serial on the first row": (
        "Shop temp,Time,Celsius(°C),High Alarm,Humidity(%rh),Dew Point(°C),Serial Number\n"
        "1,24/03/2026 07:00:00,20.0,30.0,55.5,10.8,010012345\n2,24/03/2026 07:30:00,25.0,30.0,40.0,10.5\n",
        [WARM, ("setting", None, 30, 30), DAMP, ("dew_point", "°C", Decimal("10.5"), Decimal("10.8"))],
    ),
    "a row for each tag": (
        '"VarName";"TimeString";"VarValue";"Validity";"Time_ms"\n'
        '"Oven_Temp_C";"24.03.2026 07:00:00";20;1;46105291666,6667\n'
        '"RH";"24.03.2026 07:00:00";55,5;1;46105291666,6667\n'
        '"Oven_Temp_C";"24.03.2026 07:10:00";0;0;46105298611,1\n"$RT_OFF$";"24.03.2026 07:20:00";0;2;46105305555,5\n'
        '"Oven_Temp_C";"24.03.2026 07:30:00";25;1;46105312500\n"RH";"24.03.2026 07:30:00";40;1;46105312500\n'
        '"$RT_COUNT$";7;;;\n',
        [WARM, DAMP],
    ),
    "two tabs after a preamble": (
        f"{PREAMBLE}Start time:\t\t2026-03-24 07:00:00\n\nNo.\t\tTime\t\t\t\tTemperature°C\t\tHumidity%RH\n"
        "1\t\t2026-03-24 07:00:00\t\t20.0\t\t55.5\n2\t\t2026-03-24 07:30:00\t\t25.0\t\t40.0\n",
        [WARM, DAMP],
    ),
    "names, units and out of range": (
        'Model,GL240\nSampling interval,1s\nAMP settings\nCH,Signal name,Input,Range,Filter,Span\nCH1,"",TEMP,TC_K,Off,'
        "+500.0,+0.0,degC\nData\nNumber,Date&Time,ms,CH1,CH2,CH3,Alarm1-10\nNO.,Time,ms,degC,degC,degC,A1234567890\n"
        "1,2026/03/24 07:00:00,0,+20.0,+++++++,+++++++,LLLL\n2,2026/03/24 07:30:00,0,+ 25.0,-1.5,BURNOUT,LLLL\n",
        [WARM, ("temperature", "°C", Decimal("-1.5"), Decimal("-1.5"))],
    ),
    "a row of processing under the units": (
        '"TOA5","Shop","CR300"\n"TIMESTAMP","RECORD","AirTemp","RH"\n"TS","RN","Deg F","%"\n"","","Avg","Smp"\n'
        '"2026-03-24 07:00:00",0,68,55.5\n"2026-03-24 07:10:00",1,"NAN","NAN"\n"2026-03-24 07:30:00",2,77,40\n',
        [WARM, DAMP],
    ),
    "units in the cells, newest first, and a footer": (
        "Zeit;Temperatur;Feuchte\n24.03.2026 07:30;25,0 °C;40 %rF\n24.03.2026 07:00;20,0 °C;55,5 %rF\n"
        "Max;99;99\nMittelwert;22,5;47\n",
        [WARM, DAMP],
    ),
    "lined up with spaces": (
        "Date        Time      Temp(C)  RH(%)\n03/24/2026  7:00 AM   20.0     55.5\n"
        "03/24/2026  7:30 AM   25.0     40.0\n",
        [WARM, DAMP],
    ),
    "the heading again on each page": (
        "Time,Temp (°C),RH (%)\n2026-03-24 07:00,20,55.5\nPage 2\nTime,Temp (°C),RH (%)\n2026-03-24 07:30,25,40\n",
        [WARM, DAMP],
    ),
    "a unit after each value": (
        "Place,Date,Time,Value,Unit,Value,Unit\n1,2026/03/24,07:00:00,55.5,%RH,68,DEGREE F\n"
        "2,2026/03/24,07:30:00,40,%RH,25,DEGREE C\n",
        [DAMP, WARM],
    ),
    "a time with a point": (
        "Tanggal;Jam;Suhu (°C);Kelembapan (%)\n24/03/2026;07.00;20;55,5\n24/03/2026;07.30;25;40\n",
        [WARM, DAMP],
    ),
    "a time that looks like a date": (
        "Aika;Pvm;Temp (°C)\n7.00.00;24.3.2026;20\n7.30.00;24.3.2026;25\n",
        [WARM],
    ),
    "a time of four digits": ("Date,Time,Temp (°C)\n2026-03-24,0700,20\n2026-03-24,0730,25\n", [WARM]),
    "a day's number beside a time": ("Date,Time,Temp (°C)\n46105,07:00,20\n46105,07:30,25\n", [WARM]),
    "a day's number with its fraction": ("Time,Temp (°C)\n46105.2916667,20\n46105.3125,25\n", [WARM]),
    "Unix time": ("timestamp,temp_c,humidity\n1774335600,20,55.5\n1774337400,25,40\n", [WARM, DAMP]),
    "an alarm in another unit above": (
        "Upper alarm,86,°F\nTime,Temp (°C),Humidity\n2026-03-24T07:00+02:00,20,55.5\n2026-03-24T07:30+02:00,25,40\n",
        [WARM, DAMP],
    ),
    "three decimals throughout": (
        "Time\tTemp °C\tRH %\n2026-03-24 07:00\t20,000\t55,500\n2026-03-24 07:30\t25,000\t40,000\n",
        [WARM, DAMP],
    ),
}


def read(text, **answers):
    return read_recording("file", text if isinstance(text, bytes) else text.encode(), Answers(**answers))


def facts(recording):
    return [(each.quantity, each.unit, each.low, each.high) for each in recording.channels]


def dated(*days, heading="Time"):
    return f"{heading},Temp (°C)\n" + "".join(f"{day},20.5\n" for day in days)


def asks(text, **answers):
    with pytest.raises(Question) as raised:
        read(text, **answers)
    return raised.value.problems[0].column


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_read_by_its_shape(layout, encoding):
    text, channels = LAYOUTS[layout]
    recording = read(text.encode(encoding))
    assert facts(recording) == channels
    assert (recording.rows, str(recording.start), str(recording.end)) == (
        2,
        "2026-03-24 07:00:00",
        "2026-03-24 07:30:00",
    )


def test_a_workbook_with_elapsed_time_as_a_time_value():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        workbook.add_worksheet("About").write_row(0, 0, ["Operator", "OP-1"])
        sheet, clock = workbook.add_worksheet("Data"), workbook.add_format({"num_format": "hh:mm:ss"})
        sheet.write_row(2, 0, ["Time", "#1 (°C)", "#2 (°C)"])
        for row in range(4):
            sheet.write_number(3 + row, 0, row * 30 / 86_400, clock)
            sheet.write_row(3 + row, 1, [20.1 + row, 280])
    recording = read(content.getvalue())
    assert [(each.name, each.high) for each in recording.channels] == [("#1 (°C)", Decimal("23.1")), ("#2 (°C)", 280)]
    assert (recording.start, recording.minutes()) == (None, [0, 0.5, 1, 1.5])


@pytest.mark.parametrize(
    ("days", "start"),
    [
        (["03/04/2026 23:30", "04/04/2026 00:00"], "2026-04-03"),
        (["03/04/2026 23:30", "03/05/2026 00:00"], "2026-03-04"),
        (["04.08.21 23:45", "04.09.21 00:00"], "2021-04-08"),
        (["26/01/05 23:45", "26/01/06 00:00"], "2026-01-05"),
        (["03.04.2026 10:00"], "2026-04-03"),
        (["04/04/2026 10:00"], "2026-04-04"),
    ],
)
def test_the_pace_of_the_series_settles_day_and_month(days, start):
    assert str(read(dated(*days)).start.date()) == start


@pytest.mark.parametrize("day", ["03/04/2026", "03.04.26"])
def test_one_day_that_can_be_read_two_ways_is_asked_about(day):
    text = dated(f"{day} 10:00", f"{day} 11:00")
    assert asks(text) == "date_order"
    assert [read(text, date_order=order).start.month for order in ("day-first", "month-first")] == [4, 3]
    assert read(dated(f"{day} 10:00", heading="Time (mm/dd/yyyy)"), date_order="day-first").start.month == 3


@pytest.mark.parametrize("heading", ["Temperature", "Thermocouple (K)", "Temp min", "Temp of shop"])
def test_a_unit_is_never_guessed(heading):
    text = f"Time,{heading}\n2026-03-24 07:00,68\n"
    assert facts(read(text)) == [("temperature", None, 68, 68)]
    assert facts(read(text, temperature_unit="F")) == [("temperature", "°C", 20, 20)]


def test_an_answer_does_not_override_a_stated_unit_and_a_probes_letter_is_no_unit():
    assert read(dated("2026-03-24 07:00"), temperature_unit="F").channels[0].high == Decimal("20.5")
    assert {each.unit for each in read("Time,Temp A,Temp C,Temp F\n2026-03-24 07:00,1,2,3\n").channels} == {None}


def test_a_force_that_may_be_thousands_is_asked_about():
    text = "Time (s);Force (N)\n1;1,150\n2;2,300\n"
    assert asks(text) == "decimal_mark"
    assert [read(text, decimal_mark=mark).channels[0].high for mark in ("point", "comma")] == [2300, Decimal("2.3")]


def test_elapsed_time_of_two_parts_is_asked_about_and_a_time_of_day_passes_midnight():
    assert asks(dated("00:00", "00:30")) == "time_unit"
    assert [read(dated("00:00", "00:30"), time_unit=unit).minutes()[1] for unit in ("s", "min")] == [0.5, 30]
    assert read(dated("23:50", "00:10")).minutes() == [0, 20]


def test_decimal_hours_are_not_taken_for_a_time_of_day_and_that_is_said():
    recording = read("Date,Time,Temp (°C)\n2026-03-24,7.50,20\n2026-03-24,7.75,25\n")
    assert (recording.end.hour, "at midnight" in recording.notes[0].english) == (0, True)


def test_what_is_left_out_is_said():
    recording = read(dated("2026-03-24 07:00", "2026-03-34 07:10") + "2026-03-24 07:20,-888.88\n")
    assert recording.rows == 1
    assert [note.english for note in recording.notes] == [
        "Temp (°C): 1 cells such as “-888.88” are no readings, and were left out",
        "Rows without a readable time were left out: 3",
    ]


@pytest.mark.parametrize(
    "text",
    ["", "Dear yard,\nplease find attached", "Time,Temp (°C)\n", "a,b\n1,2\n3,4\n", "%PDF-1.7", "\0\1\2\0\0\0\3"],
)
def test_a_file_with_nothing_usable_says_so(text):
    with pytest.raises(Refused, match=r"^file: "):
        read(text)


def test_a_damaged_time_in_the_first_or_last_row_costs_only_that_row():
    recording = read(dated("2026-0?-24", "2026-03-24 07:10", "2026-03-24 07:20", "2026-03-2#"))
    assert (recording.rows, recording.channels[0].unit) == (2, "°C")
    assert recording.notes[0].english == "Rows without a readable time were left out: 2, 5"


def test_a_chinese_degree_sign_and_a_counter_in_any_column():
    assert facts(read("Time,#,Temp(℃)\n2026-03-24 07:00,1,20\n2026-03-24 07:30,2,25\n".encode("gbk"))) == [WARM]


def test_numbers_cut_at_their_decimal_commas_are_refused():
    with pytest.raises(Refused, match="more cells than its heading"):
        read("Time,Temp (°C),RH (%)\n2026-03-24 07:00,20,5,45,1\n")


def test_the_limit_of_rows_holds_for_instruments_too(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 2)
    assert read(dated("2026-03-24 07:00", "2026-03-24 07:01")).rows == 2
    with pytest.raises(Refused, match="more than 2 rows"):
        read(dated("2026-03-24 07:00", "2026-03-24 07:01", "2026-03-24 07:02"))


@settings(max_examples=40)
@given(
    st.lists(st.decimals(-40, 400, places=2), min_size=1, max_size=20),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t\t", ".")]),
    st.sampled_from(["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d-%b-%y %H:%M", "%d/%m/%Y|%H:%M"]),
    st.sampled_from(["", "Logger 7\n\n", "Serial|1234\nLimits|2.5|30.5\n"]),
)
def test_what_a_logger_writes_is_read_back(values, marks, form, preamble):
    times = [datetime.fromisoformat("2026-03-24 23:00") + timedelta(minutes=20 * n) for n in range(len(values))]
    rows = [f"{time:{form}}|{str(value).replace('.', marks[1])}" for time, value in zip(times, values, strict=True)]
    text = preamble + "\n".join([("Date|Time" if "|" in form else "Time") + "|Oven (°C)", *rows])
    recording = read(text.replace("|", marks[0]))
    assert (recording.times, recording.channels[-1].values) == (times, values)


CELLS = st.sampled_from(
    [
        "",
        "Time",
        "Date",
        "Unit",
        "Value",
        "Tag",
        "Validity",
        "Temp (°C)",
        "Load (kN)",
        "Width (mm)",
        "Max stress (MPa)",
        "Specimen",
        "Mean",
        "°F",
        "ms",
        "(N)",
        "0",
        "1",
        "-2.5",
        "1,150",
        "1e999",
        "9e29",
        "20 °C",
        "5 kN",
        "03/04/26",
        "2026-03-04 07:00",
        "2026-03-04T07:00Z",
        "9999-12-31",
        "46000.5",
        "1774335600",
        "0:30",
        "99:99",
        "+++",
        '"',
        "pm",
    ]
)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.lists(CELLS, max_size=4), st.integers(1, 3)), max_size=5), st.sampled_from(",;\t "))
def test_any_file_is_read_or_refused_in_words(rows, delimiter):
    content = "\n".join(delimiter.join(row) for row, times in rows for _time in range(times)).encode()
    for reader in (read_recording, read_specimens):
        try:
            found = reader("file", content)
        except Refused as refusal:
            found = str(refusal).removeprefix("file: ")
        assert found


def test_times_that_end_in_a_zones_name_are_refused_with_the_cause():
    rows = "".join(f"\n2026-03-04 08:{minute}0 CET,21.{minute},45" for minute in range(3))
    with pytest.raises(Refused, match="Its times end in CET"):
        read_recording("log.csv", f"Time,Temp,RH{rows}".encode())
