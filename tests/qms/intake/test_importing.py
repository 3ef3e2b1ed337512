from qms.storage.kinds import kind_named
from qms.subjects.moulding.records import Moulding
from tests.support.cast import BUILDER, LOT, MOULDING
from tests.support.spreadsheets import delimited, load, refusal, xlsx


def table(*records):
    return [list(records[0]), *(list(record.values()) for record in records)]


def hull(number, **changes):
    return {"hull": number} | MOULDING | changes


def test_kinds_load_in_the_order_that_their_references_need(bench):
    files = {"a.csv": delimited(table(hull("H1", lot="P2"))), "b.csv": delimited(table(LOT | {"lot": "P2"}))}
    assert load(bench, files)[0][:3] == (2, 0, 0)
    assert load(bench, files)[0][:3] == (0, 0, 2)
    assert bench.status("H1") == "ready"
    assert bench.faults() == []


def test_a_row_fills_blanks_but_changes_a_value_only_with_a_reason(bench):
    bench.mould("H1", cooling_min="")
    assert load(bench, {"mouldings.csv": "hull,cooling_min\nH1,45\n"})[0].updated == 1
    assert "needs a reason" in refusal(bench, {"mouldings.csv": "hull,cooling_min\nH1,46\n"})
    assert load(bench, {"mouldings.csv": "hull,cooling_min\nH1,46\n"}, reason="Misread")[0].updated == 1


def test_a_refusal_names_every_bad_row_once_and_stores_nothing(bench):
    rows = [hull("H1"), hull("H2", lot="P9"), hull("H3", moulded_at="soon"), hull("H4", powder_kg="-1")]
    text = delimited(table(*rows)).replace("powder_kg", "Powder (kg)")
    assert [line.split(":")[0] for line in refusal(bench, {"mouldings.csv": text}).splitlines()] == [
        "mouldings.csv, row 3, column lot",
        "mouldings.csv, row 4, column moulded_at",
        "mouldings.csv, row 5, column Powder (kg)",
    ]
    assert "not a number" in refusal(bench, {"mouldings.csv": delimited(table(hull("H1", powder_kg="much")))})
    assert bench.all(Moulding) == []


def test_a_missing_key_column_is_said_once(bench):
    (line,) = refusal(bench, {"lots.csv": "parti,material\nA,PE\nB,PE\n"}).splitlines()
    assert "need the column lot" in line


def test_columns_that_fit_no_kind_or_several_are_refused(bench):
    assert "--kind" in refusal(bench, {"data.csv": "a,b\n1,2\n"})
    assert "It could hold" in refusal(bench, {"data.csv": "hull,notes\nH1,x\n"})


def test_an_ignored_measurement_is_serious_and_a_match_is_remembered(bench):
    def sheet(number):
        return {"mouldings.csv": f"hull,mould,moulded_at,Pulver (lb),Colour\n{number},M1,2026-03-04,220.462,red\n"}

    notices = load(bench, sheet("H1"))[1]
    assert [(n.serious, n.message.values["column"]) for n in notices] == [(True, "Pulver (lb)"), (False, "Colour")]
    assert "No file has a column" in refusal(bench, sheet("H1"), matches={("", "Pulver (lb)"): "power"})
    assert "cannot be given in lb" in refusal(bench, sheet("H1"), matches={("", "Pulver (lb)"): "cooling_min"})
    load(bench, sheet("H1"), matches={("", "pulver (LB)"): "powder_kg"})
    load(bench, sheet("H2"))
    assert [round(row.powder_kg) for row in bench.all(Moulding)] == [100, 100]


def test_sheets_that_are_hidden_or_hold_no_records_are_passed_over_aloud(bench):
    content = xlsx(["Old"], Jan=table(hull("H1")), Old=table(hull("H2")), Sums=[["month", "made"], ["Jan", 1]])
    saved, notices = load(bench, {"book.xlsx": content})
    assert saved.keys == ["H1"]
    assert [notice.location for notice in notices if notice.serious] == [
        "book.xlsx, sheet Old",
        "book.xlsx, sheet Sums",
    ]


def test_a_file_cannot_forge_a_release_or_go_beyond_a_role(bench):
    bench.mould("H1")
    forged = "hull,released_at,signed_by,meaning,customer\nH1,2026-04-01,QA,Fine,Client\n"
    for options in ({}, {"kind": "releases"}):
        assert "Hullbook alone writes these" in refusal(bench, {"data.csv": forged}, **options)
    assert bench.all(kind_named("releases").model) == []
    assert "Your role may not" in refusal(bench, {"moulds.csv": "mould,type\nM2,R360\n"}, by=BUILDER)


def test_a_numbered_record_needs_its_number(bench):
    text = "number,nonconformity,action,owner,due_on\n,NC-0001,Mend,QA,2027-01-01\n"
    assert "Give it a number" in refusal(bench, {"corrective-actions.csv": text})


def test_hulls_that_left_before_the_start_date_come_in_as_history(bench):
    bench.enter("settings", yard="yard", start_date="2026-06-01")
    old = table({"hull": "H1", "mould": "M1", "moulded_at": "2026-03-04", "lot": "P1"})
    load(bench, {"old.xlsx": xlsx(Mouldings=old, Departures=[["Hull no", "Delivered on"], ["H1", "20.03.2026"]])})
    assert bench.status("H1") == "history"
    assert bench.faults() == []
