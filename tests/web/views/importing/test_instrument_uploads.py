import io
import re
from decimal import Decimal
from html import unescape

from qms.ledger.entries import Entry
from qms.storage.attachments import Attachment
from qms.subjects.laminating.records import ClimateReading, Specimen
from qms.subjects.moulding.records import Trace
from qms.subjects.welding.records import WeldSpecimen
from seeds.demo.ovens import trace_file
from tests.support.cast import MOULDING, QA
from tests.support.databases import on_both
from tests.support.visitors import hidden

LOG = "Time,Temp (°F),RH (%)\n2026-03-04 08:00,68,50\n2026-03-04 09:00,77,100.4\n"
CURVE = "Time (s),Load (kN)\n0,0.1\n1,4.0\n2,1.2\n"


def send(visitor, path, *texts, **fields):
    contents = [text if isinstance(text, bytes) else text.encode() for text in texts]
    return visitor.post(path, file=[(io.BytesIO(c), f"file{n}.csv") for n, c in enumerate(contents)], **fields)


def again(visitor, page, button="save", **changes):
    """Sends the form as the page has it, with `changes`."""
    fields = {}
    for tag in re.findall(
        r"<input (?![^>]*type=\"(?:checkbox|file)\")[^>]*>", re.sub(r"(?s)<header.*?</header>", "", page.text)
    ):
        fields.setdefault(re.search('name="(.*?)"', tag)[1], []).append(unescape(re.search('value="(.*?)"', tag)[1]))
    for name, options in re.findall(r'(?s)<select[^>]* name="(.*?)"(.*?)</select>', page.text):
        fields[name] = [unescape(value) for value in re.findall(r'value="([^"]*)" selected', options)] or ""
    return visitor.post(page.request.path, fields | {button: ""} | changes)


def test_a_loggers_file_is_previewed_then_stored_with_its_original(bench, visit):
    builder = visit(bench, "builder")
    entries = len(bench.all(Entry))
    preview = send(builder, "/read/climate", LOG, workshop="Hall", save="")
    assert (preview.status_code, len(bench.all(Entry))) == (200, entries)
    assert again(builder, preview).status_code == 303
    rows = bench.all(ClimateReading)
    assert [(row.read_at.hour, row.temperature_c, row.humidity_pct) for row in rows] == [(6, 20, 50), (7, 25, 100)]
    assert builder.get(f"/files/{rows[0].source_file}").data == LOG.encode()
    assert bench.faults() == []


@on_both
def test_a_cold_reading_in_the_file_is_foretold_and_holds_the_hull_laid_up_then(bench, visit):
    bench.enter("types", type="G480", process="laminated")
    bench.enter("hulls", hull="G1", type="G480", built_on="2026-03-04")
    bench.enter("layups", hull="G1", workshop="Hall", started_at="2026-03-04 08:00", finished_at="2026-03-04 09:00")
    builder = visit(bench, "builder")
    bench.enter("climate", workshop="Hall", read_at="2026-03-04 08:00", humidity_pct="50")
    first = send(builder, "/read/climate", LOG.replace("68", "60").replace("100.4", "50"), workshop="Hall")
    with bench.yard.write(QA):
        # The preview needs no write lock.
        preview = again(builder, first, "look")
    assert [row.temperature_c for row in bench.all(ClimateReading)] == [None]
    assert ("15.5556" in preview.text.partition("Verdicts that will change")[2], bench.held()) == (True, set())
    again(builder, preview)
    assert (bench.held(), len(bench.all(ClimateReading)), bench.faults()) == ({"G1"}, 2, [])


def test_a_later_read_out_adds_only_its_new_readings(bench, visit):
    builder = visit(bench, "builder")
    for text in (LOG, f"{LOG}2026-03-04 10:00,70,50\n"):
        assert again(builder, send(builder, "/read/climate", text, workshop="Hall")).status_code == 303
    assert [bench.get("attachments", row.source_file).size for row in bench.all(ClimateReading)] == [72, 72, 95]
    assert send(builder, "/read/climate", LOG.replace("68", "69"), workshop="Hall").status_code == 422


def test_what_the_file_leaves_open_is_asked_and_a_changed_reading_is_shown_again(bench, visit):
    builder = visit(bench, "builder")
    page = send(builder, "/read/climate", "Time,Temp in,Temp out\n03/04/2026 08:00,68,41\n", workshop="Hall")
    for name, answer in {"date_order": "month-first", "temperature": "Temp in", "temperature_unit": "F"}.items():
        assert re.search(f'name="{name}"[^>]*aria-invalid', page.text)
        page = again(builder, page, **{name: answer})
    page = again(builder, page, clock="UTC")
    assert (page.status_code, bench.all(ClimateReading)) == (200, [])
    again(builder, page)
    assert [(str(row.read_at), row.temperature_c) for row in bench.all(ClimateReading)] == [
        ("2026-03-04 08:00:00+00:00", 20)
    ]


def test_a_stated_offset_is_used(bench, visit):
    builder = visit(bench, "builder")
    again(builder, send(builder, "/read/climate", LOG.replace("Time", '"Time, GMT-05:00"'), workshop="Hall"))
    assert [row.read_at.hour for row in bench.all(ClimateReading)] == [13, 14]


def test_a_file_with_nothing_usable_says_so_and_is_not_kept_as_evidence(bench, visit):
    builder = visit(bench, "builder")
    assert "neither temperature nor humidity" in send(builder, "/read/climate", "Time,U (V)\n2026-03-04 08:00,1\n").text
    assert "no temperatures" in send(builder, "/read/trace", CURVE).text
    assert "Choose the instrument" in builder.post("/read/trace").text
    assert bench.all(Attachment) == []
    assert visit(bench, "auditor").get("/read/climate").status_code == 403


def trace_for(bench):
    bench.mould("H0", temp_stern_c="248")
    bench.enter("mouldings", {name: MOULDING[name] for name in ("mould", "moulded_at", "lot")} | {"hull": "H1"})
    record = bench.get("mouldings", "H0")
    return trace_file(record, record.moulded_at)


def test_a_trace_is_drawn_on_its_hull_and_stores_no_value_unconfirmed(bench, visit):
    builder = visit(bench, "builder")
    preview = send(builder, "/read/trace", trace_for(bench), hull="H1")
    assert 'value="251.1"' in preview.text
    assert again(builder, preview).status_code == 303
    assert bench.get("mouldings", "H1").temperatures is None
    page = builder.text("/hulls/H1")
    assert (page.count('class="band'), "246.1 to 256.1" in page) == (2, True)
    assert bench.faults() == []


def test_ticked_values_fill_the_moulding_record_and_are_judged(bench, visit):
    builder = visit(bench, "builder")
    preview = send(builder, "/read/trace", trace_for(bench), hull="H1")
    again(
        builder, preview, take=["temp_bow_c", "sintering_min", "after_sintering_min", "cooling_min"], cooling_min="50"
    )
    row = bench.get("mouldings", "H1")
    assert (row.temperatures, row.moulding_min) == ({"bow": Decimal("251.1")}, None)
    assert (row.sintering_min, row.after_sintering_min, row.cooling_min) == (Decimal("31.2"), Decimal("7.3"), 50)
    assert bench.status("H1") == "held"


def test_another_channel_takes_the_ticks_away_and_is_remembered_for_the_mould(bench, visit):
    builder, content = visit(bench, "builder"), trace_for(bench)
    first = send(builder, "/read/trace", content, hull="H1")
    second = again(builder, first, take="temp_bow_c", channel_bow="Mould stern (°C)")
    assert hidden(first.text, "shown") != hidden(second.text, "shown")
    assert (" checked" in second.text, bench.all(Trace)) == (False, [])
    again(builder, second)
    changing = again(builder, send(builder, "/read/trace", content, hull="H0"), take="temp_bow_c")
    assert "needs a reason" in changing.text
    again(builder, changing, take="temp_bow_c", reason="From the trace")
    assert bench.get("mouldings", "H0").temperatures["bow"] == 248


def test_machine_files_fill_a_laminate_test_and_say_how(bench, visit):
    bench.enter("types", type="G480", process="laminated")
    bench.enter("hulls", hull="G1", type="G480", built_on="2026-03-01")
    builder, stated = visit(bench, "builder"), f"Specimen ID,A\nTensile strength,95.5,MPa\n\n{CURVE}"
    page = send(builder, "/read/specimens/laminate-tests", stated, CURVE, hull="G1", tested_on="2026-03-09")
    width, thickness = re.findall(r'name="((?:width|thickness)-.*?)"', page.text)
    assert again(builder, again(builder, page, **{width: "10", thickness: "4"})).status_code == 303
    rows = bench.all(Specimen)
    assert [(row.specimen, row.value, row.obtained[:6]) for row in rows] == [
        ("A", Decimal("95.5"), "Stated"),
        ("file1", 100, "Worked"),
    ]
    assert len({row.source_file for row in rows}) == 2
    assert bench.faults() == []


def test_a_table_of_results_fills_a_weld_test_and_a_bending_test_does_not(bench, visit):
    bench.enter("procedures", procedure="WPS-1", process="extrusion")
    builder, path = visit(bench, "builder"), "/read/specimens/weld-tests"
    details = {"test": "T1", "procedure": "WPS-1", "tested_on": "2026-03-09"}
    table = "Specimen;Tensile strength (MPa)\n1;21,5\n2;22\nMean;21,75\n"
    assert "another kind of test" in send(builder, path, table.replace("Tensile", "Flexural"), **details).text
    preview = send(builder, path, table, **details)
    assert again(builder, preview).status_code == 303, re.findall('class="error">(.*?)<', preview.text)
    assert [row.strength_mpa for row in bench.all(WeldSpecimen)] == [Decimal("21.5"), 22]
