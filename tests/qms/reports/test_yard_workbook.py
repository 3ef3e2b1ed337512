import errno
import io
from decimal import Decimal

import pytest

from qms.intake.grids import read_grids
from qms.reports.exports import table_rows, write_csv
from qms.reports.workbook import write_workbook
from qms.reports.yard_workbook import columns_to_enter, template_sheets, yard_sheets
from qms.storage.derived import Finding
from qms.storage.kinds import kinds
from tests.support.cast import LOT, QA
from tests.support.spreadsheets import load

WRITTEN = [kind for kind in kinds().values() if kind.writers]


def workbook(bench, sheets=lambda tx: yard_sheets(tx, QA)):
    content = io.BytesIO()
    with bench.yard.read() as tx:
        write_workbook(content, sheets(tx))
    return {"yard.xlsx": content.getvalue()}


def exports(bench):
    files = {f"{kind.name}.csv": io.StringIO() for kind in WRITTEN}
    with bench.yard.read() as tx:
        for kind in WRITTEN:
            write_csv(table_rows(tx, kind), files[f"{kind.name}.csv"])
    return {name: text.getvalue() for name, text in files.items()}


def entered(bench, kind):
    """What a file can bring of each record."""
    names = [n for n, spec in kind.specs.items() if not spec.managed and not rests_on_a_use_case(spec)]
    return {row.key: [getattr(row, name) for name in names] for row in bench.all(kind.model)}


def rests_on_a_use_case(spec):
    return spec.refers and not kinds()[spec.refers].writers


def test_what_a_yard_exports_changes_nothing_in_it(demo):
    for files in (workbook(demo), exports(demo)):
        saved, notices = load(demo, files)
        assert (saved.added, saved.updated) == (0, 0)
        assert saved.unchanged > 500
        assert not [str(notice) for notice in notices if "ignored" in str(notice)]


def test_the_workbook_gives_an_empty_yard_the_same_records_and_findings(demo, empty):
    _saved, notices = load(empty, workbook(demo), reason="Moved")
    for kind in WRITTEN:
        if not any(spec.required and rests_on_a_use_case(spec) for spec in kind.references):
            assert entered(empty, kind) == entered(demo, kind), kind.name
    ours, theirs = (
        {(f.subject, f.rule, f.verdict) for f in bench.all(Finding) if kinds()[f.subject_kind].writers}
        for bench in (empty, demo)
    )
    assert ours >= theirs
    # Signatures and files do not travel, so their absence is all that may be new.
    assert {verdict for *_rest, verdict in ours - theirs} <= {"missing"}
    assert empty.all(kinds()["releases"].model) == empty.all(kinds()["accounts"].model) == []
    (lost,) = (str(notice) for notice in notices if "held in the file's yard" in str(notice))
    assert all(hull in lost for hull in demo.held() - empty.held())
    assert "hullbook backup" in str(notices[-1])
    assert "accounts" in str(notices[-1])
    assert empty.faults() == []


def test_another_yards_nonconformity_is_not_taken_for_ours(bench, new_bench):
    bench.mould("H1", surface_ok="no")
    bench.enter("corrective-actions", nonconformity="NC-0001", action="Mend", owner="QA", due_on="2027-01-01")
    other = new_bench().set_up()
    other.yard.clock.now = other.yard.clock.now.replace(day=16)
    other.mould("H2", powder_kg="1")
    notices = load(other, workbook(bench))[1]
    assert other.all(kinds()["corrective-actions"].model) == []
    assert any("Rows passed over: 1" in str(notice) for notice in notices)


def test_awkward_values_survive_both_ways_out(bench, new_bench):
    bench.enter("settings", yard="yard", decimal_mark="comma")
    bench.enter(
        "lots",
        LOT | {"lot": "007", "supplier": "=A1", "supplier_lot": "'-1", "density_g_cm3": "1.150", "notes": 'a,\n"b";'},
    )
    bench.void("lots", "P1")
    for files in (workbook(bench), exports(bench)):
        other = new_bench()
        other.enter("settings", yard="yard", decimal_mark="comma")
        load(other, files)
        assert other.get("lots", "007")._replace(entry=0) == bench.get("lots", "007")._replace(entry=0)
        assert other.get("lots", "007").density_g_cm3 == Decimal("1.15")


def test_a_sheet_too_long_to_import_goes_on_in_another(bench, new_bench, monkeypatch):
    monkeypatch.setattr("qms.reports.workbook.MOST_ROWS", 2)
    bench.enter("lots", LOT | {"lot": "P2"}, LOT | {"lot": "P3"})
    files, other = workbook(bench), new_bench()
    sheets = {grid.sheet: len(grid.rows) for grid in read_grids("t", files["yard.xlsx"])}
    assert (sheets["lots"], sheets["lots (2)"]) == (3, 2)
    load(other, files)
    assert entered(other, kinds()["lots"]) == entered(bench, kinds()["lots"])


def test_every_template_is_understood_column_for_column(bench):
    for kind in WRITTEN:
        files = workbook(bench, lambda tx, kind=kind: template_sheets(tx, kind))
        saved, notices = load(bench, files)
        assert (saved.keys, notices) == ([], []), kind.name
    files = workbook(bench, lambda tx: template_sheets(tx, kinds()["mouldings"]))
    assert "Temperature oven (°C)" in read_grids("t", files["yard.xlsx"])[0].rows[0].cells
    with bench.yard.read() as tx:
        assert "temp_bow_c" in columns_to_enter(tx, kinds()["mouldings"])


def test_a_full_disk_is_named_and_leaves_no_records_behind(tmp_path, monkeypatch):
    class Full(io.BytesIO):
        def write(self, _content):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with pytest.raises(OSError, match="No space left"):
        write_workbook(Full(), [("Lots", [["lot"], ["P1"]])])
    assert list(tmp_path.iterdir()) == []
