import json
from decimal import Decimal

import pytest

from qms.ledger.entries import Entry
from tests.support.cast import LOT, MOULDING, RECIPE

URL = "/api/v1/records/mouldings"
GOOD = MOULDING | {"hull": "H1", "surface_ok": True, "joints_tight": True}


def raw(client, text):
    return client.post(URL, data=text, content_type="application/json")


def fields(response):
    assert response.status_code == 422, response.text
    return [problem["field"] for problem in response.json["error"]["problems"]]


def test_a_posted_hull_is_judged_and_the_ledger_names_account_and_token(bench, program):
    response = program(bench, "builder").post(URL, json=GOOD)
    assert response.status_code == 201
    assert response.json["hulls"][0]["status"] == bench.status("H1") == "ready"
    assert response.json["records"][0]["values"]["moulded_at"] == "2026-03-04T06:00:00Z"
    assert [e.who for e in bench.all(Entry) if e.key == "H1"] == ["Builder (builder), API token TK-0001 (Oven 1)"]
    assert bench.faults() == []


@pytest.mark.parametrize(("digits", "status"), [("256.10", "ready"), ("256.100000000000001", "held")])
def test_a_number_is_judged_and_given_back_with_the_digits_that_were_sent(bench, program, digits, status):
    response = raw(program(bench, "builder"), json.dumps(GOOD).replace('"251.1"', digits))
    assert response.status_code == 201
    assert response.json["records"][0]["values"]["temp_bow_c"] == digits
    assert response.json["hulls"][0]["status"] == status
    assert any(found["rule"] == "moulding.temperature" for found in response.json["findings"]) == (status == "held")


@pytest.mark.parametrize(
    "wrong",
    [
        {"powder_kg": -1},
        {"powder_kg": True},
        {"powder_kg": 0.1 + 0.2},
        {"mould": "M9"},
        {"hull": 7},
        {"operator": ["a"]},
        {"surface_ok": "maybe"},
        {"instruments": "S1"},
        {"moulded_at": "2030-01-01T00:00"},
        {"powder": 1},
    ],
)
def test_what_cannot_be_true_is_refused_by_field(bench, program, wrong):
    assert fields(program(bench, "builder").post(URL, json=GOOD | wrong)) == list(wrong)
    assert bench.get("mouldings", "H1") is None


def test_json_that_is_broken_or_says_two_things_is_refused(bench, program):
    client = program(bench, "builder")
    broken = ["", "{", '{"a": NaN}', '{"a": 1e99999999999999999999}', '{"a": 1, "a": 2}', '"\\ud800"', "[" * 100_000]
    assert {raw(client, text).json["error"]["code"] for text in broken} == {"malformed"}
    assert client.post(URL, data=GOOD).status_code == 415
    assert raw(client, " " * (10 * 1024**2 + 1)).status_code == 413


def test_several_records_are_stored_all_or_not_at_all(bench, program):
    response = program(bench, "builder").post(URL, json=[GOOD, GOOD | {"hull": "H2", "lot": "P9"}])
    assert [(p["place"], p["field"]) for p in response.json["error"]["problems"]] == [("[1]", "lot")]
    assert bench.get("mouldings", "H1") is None


def test_a_batch_takes_kinds_in_any_order_and_answers_in_that_order(bench, program):
    lot = LOT | {"lot": "P2", "regenerated": False, "sample_kept": True}
    records = [{"kind": "mouldings", "values": GOOD | {"lot": "P2"}}, {"kind": "lots", "values": lot}]
    response = program(bench, "qa").post("/api/v1/batch", json={"records": records})
    assert [(each["kind"], each["key"]) for each in response.json["records"]] == [("mouldings", "H1"), ("lots", "P2")]


def test_posting_again_changes_nothing_and_never_overwrites(bench, program):
    client = program(bench, "builder")
    client.post(URL, json=GOOD)
    again = client.post(URL, json=GOOD)
    assert (again.status_code, again.json["unchanged"]) == (200, 1)
    assert fields(client.post(URL, json=GOOD | {"powder_kg": 101})) == ["hull"]


def test_a_blank_is_filled_freely_and_a_change_needs_a_reason(bench, program):
    client, url = program(bench, "builder"), f"{URL}/A~2F1"
    seen = client.post(URL, json=GOOD | {"hull": "A/1", "cooling_min": None}).json["records"][0]["entry"]
    assert client.patch(url, json={"values": {"cooling_min": 45}}).json["hulls"][0]["status"] == "ready"
    change = {"values": {"cooling_min": 45.5}}
    assert fields(client.patch(url, json=change)) == ["cooling_min"]
    assert "meantime" in client.patch(url, json=change | {"reason": "Misread", "seen": seen}).text
    assert fields(client.patch(url, json={"values": {"hull": "B"}, "reason": "Misread"})) == ["hull"]
    assert client.patch(url, json=change | {"reason": "Misread"}).json["updated"] == 1
    assert bench.get("mouldings", "A/1").cooling_min == Decimal("45.5")
    assert [event["action"] for event in client.get(f"{url}/history").json["items"]] == ["add", "fill", "correct"]


def test_a_record_can_be_sent_back_as_it_was_given(bench, program):
    client, url = program(bench, "builder"), "/api/v1/records/climate"
    reading = {"workshop": "Hall", "read_at": "2026-03-04 08:00", "temperature_c": 20}
    (given,) = client.post(url, json=reading).json["records"]
    assert client.patch(f"{url}/{given['key']}", json={"values": given["values"] | {"humidity_pct": 50}}).json[
        "updated"
    ]


def test_roles_are_those_of_the_forms(bench, program):
    builder, auditor, qa = (program(bench, role) for role in ("builder", "auditor", "qa"))
    bench.mould("H1")
    assert auditor.get(f"{URL}/H1").status_code == 200
    refused = [
        auditor.post(URL, json=GOOD),
        builder.post("/api/v1/records/recipes", json=RECIPE),
        builder.post("/api/v1/batch", json={"records": [{"kind": "recipes", "values": RECIPE}]}),
        builder.get("/api/v1/records/accounts"),
        builder.post(f"{URL}/H1/void", json={"reason": "Wrong"}),
        qa.post("/api/v1/records/holds", json={}),
    ]
    assert [response.status_code for response in refused] == [403] * 6


def test_a_limit_that_changes_earlier_verdicts_is_stored_only_once_they_were_seen(bench, program):
    bench.mould("H1", cooling_min="50")
    client, url = program(bench, "qa"), "/api/v1/records/recipes/R360-A"
    change = {"values": {"cooling_min": 50}, "reason": "Approved anew"}
    error = client.patch(url, json=change).json["error"]
    assert (error["code"], [c["rule"] for c in error["changes"]]) == ("unconfirmed", ["moulding.cooling"])
    assert client.patch(f"{url}?confirm=yes", json=change).status_code == 409
    assert bench.findings("H1") == {"moulding.cooling": "fail"}
    assert client.patch(f"{url}?confirm={error['confirm']}", json=change).status_code == 200
    assert bench.findings("H1") == {}


def test_a_qa_manager_voids_with_a_reason(bench, program):
    bench.mould("H1")
    client = program(bench, "qa")
    assert fields(client.post(f"{URL}/H1/void", json={"reason": " "})) == ["reason"]
    assert client.post(f"{URL}/H1/void", json={"reason": "Never made"}).json["voided"] == 1
    assert client.get(f"{URL}/H1").status_code == 404


def test_a_dry_run_judges_and_stores_nothing(bench, program):
    client = program(bench, "builder")
    answer = client.post(f"{URL}?dry_run=true", json=GOOD | {"powder_kg": 90}).json
    assert (answer["stored"], answer["hulls"][0]["status"]) == (False, "held")
    assert fields(client.post(f"{URL}?dryrun=true", json=GOOD)) == ["dryrun"]
    assert bench.get("mouldings", "H1") is None


def test_an_idempotency_key_replays_the_first_answer_for_the_same_request_and_token(bench, program):
    client, key = program(bench, "builder"), {"Idempotency-Key": "cycle-1"}
    assert client.post(URL, json=GOOD | {"lot": "P9"}, headers=key).status_code == 422
    first, second = (client.post(URL, json=GOOD, headers=key) for _time in range(2))
    assert (second.status_code, second.json, second.headers["Idempotent-Replayed"]) == (201, first.json, "true")
    assert client.post(URL, json=GOOD | {"hull": "H2"}, headers=key).json["error"]["code"] == "key_reused"
    assert program(bench, "builder").post(URL, json=GOOD | {"hull": "H2"}, headers=key).status_code == 201


def test_paging_gives_each_row_once_while_others_write(bench, program):
    bench.enter("mouldings", *(MOULDING | {"hull": f"H{n}"} for n in range(1, 6)))
    client, url, seen = program(bench, "auditor"), f"{URL}?limit=2&mould=M1&from=2026-03-04&to=2026-03-04", []
    while url:
        page = client.get(url).json
        seen, url = seen + [item["key"] for item in page["items"]], page["next"]
        bench.mould(f"A{len(seen)}")
    assert seen == ["H1", "H2", "H3", "H4", "H5"]
    assert client.get(f"{URL}?to=2026-03-03").json["items"] == []
    since = client.get(f"{URL}?since_entry={bench.get('mouldings', 'A4').entry}").json
    assert [item["key"] for item in since["items"]] == ["A5"]
    assert client.get(f"{URL}?limit=1000").status_code == 200
    assert fields(client.get(f"{URL}?limit=1001&mold=M1")) == ["limit", "mold"]
    assert fields(client.get(f"{URL}?after=xyz")) == ["after"]


def test_status_findings_and_trace(bench, program):
    bench.mould("H1")
    bench.mould("H2", powder_kg="90", cooling_min="50")
    client = program(bench, "auditor")
    assert [item["hull"] for item in client.get("/api/v1/hulls?status=held").json["items"]] == ["H2"]
    assert client.get("/api/v1/hulls/H1").json["lots"] == ["P1"]
    assert client.get("/api/v1/trace/P1").json["hulls"] == ["H1", "H2"]
    first = client.get("/api/v1/findings?verdict=fail&limit=1").json
    rules = [item["rule"] for item in first["items"] + client.get(first["next"]).json["items"]]
    assert rules == ["moulding.cooling", "moulding.powder"]
    assert client.get("/api/v1").json["writes"] == []


def test_a_file_comes_back_as_it_was_sent(bench, program):
    client = program(bench, "builder")
    digest = client.post("/api/v1/files?name=oven.csv", data=b"a,b\n\xff").json["sha256"]
    assert client.get(f"/api/v1/files/{digest}").data == b"a,b\n\xff"


def test_every_error_has_one_shape(bench, program, monkeypatch):
    client = program(bench, "builder")
    bench.app.testing = False
    monkeypatch.setattr("qms.reports.summaries.cutups", lambda _tx: 1 / 0)
    answers = [client.get("/api/v2"), client.delete(URL), client.get("/api/v1/records/x"), client.get("/api/v1/cutups")]
    assert [answer.json["error"]["status"] for answer in answers] == [404, 405, 404, 500]
    assert {frozenset(a.json["error"]) for a in answers} == {frozenset({"status", "code", "message", "problems"})}
