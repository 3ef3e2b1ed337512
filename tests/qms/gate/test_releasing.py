from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from qms.core.errors import Forbidden, Refused
from qms.gate import release as services
from qms.gate.evidence import checks_of
from qms.gate.records.releases import Release, SignedChecks
from qms.gate.release import signed_checks
from qms.reports.recalls import recall_rows
from qms.rows import table_of
from qms.storage.derived import Finding
from qms.storage.kinds import kind_named
from tests.support.cast import ADMIN, BUILDER, NOW, QA, cutup
from tests.support.deciding import act, concede, correct, decide, erase, recalled, release, spoil_lot


@pytest.fixture
def released(bench):
    bench.mould("H1")
    bench.mould("H2")
    release(bench, "H1", cins={"H1": "fi abc 12345 c6 26"})
    return bench


def signed(bench, hull):
    with bench.yard.read() as tx:
        return signed_checks(tx, hull)


def test_a_release_records_who_signed_when_and_to_what(released):
    row = released.get("releases", "H1")
    assert (released.status("H1"), row.signed_by, row.released_at) == ("released", QA.name, NOW)
    assert (row.customer, row.cin, "may leave" in row.meaning) == ("Customer 1", "FI-ABC12345C626", True)


def test_a_release_freezes_the_checks_with_their_dispositions(bench):
    bench.mould("H1", temp_bow_c="257")
    concede(bench, "H1")
    release(bench, "H1")
    spoil_lot(bench)
    checks = {check["rule"]: check for check in signed(bench, "H1")}
    assert (checks["lot.density"]["verdict"], "0.938" in checks["lot.density"]["message"]) == ("pass", True)
    assert (checks["moulding.temperature"]["verdict"], checks["moulding.temperature"]["concession"]) == (
        "fail",
        "CON-1",
    )
    assert bench.faults() == []


def test_a_release_keeps_every_check_with_its_subject(released):
    with released.yard.read() as tx:
        wanted = [(c.subject_kind, c.subject, c.check.rule.id, c.check.message.english) for c in checks_of(tx, "H1")]
    assert [(c["subject_kind"], c["subject"], c["rule"], c["message"]) for c in signed(released, "H1")] == wanted


def test_hulls_share_their_lots_checks_only_while_those_read_the_same(released):
    released.mould("H3")
    release(released, "H2")
    released.enter("lots", lot="P1", density_g_cm3="0.939", reason="Retest")
    release(released, "H3")
    assert [released.get("releases", h).shared_checks for h in ("H1", "H2", "H3")] == ["SG-0001", "SG-0001", "SG-0002"]
    densities = [c["message"][:13] for h in ("H1", "H3") for c in signed(released, h) if c["rule"] == "lot.density"]
    assert densities == ["Density 0.938", "Density 0.939"]


@pytest.mark.damages_yard
def test_no_signature_comes_to_rest_on_shared_checks_that_were_edited(released):
    act(released, lambda tx: tx.connection.execute(table_of(SignedChecks).update().values(checks=[])))
    release(released, "H2")
    assert "lot.density" in {check["rule"] for check in signed(released, "H2")}
    assert "table signed_checks, row SG-0001: checks differs" in released.faults()[0]


@pytest.mark.parametrize(("flaw", "status"), [({"temp_bow_c": "257"}, "Held"), ({"cooling_min": None}, "Incomplete")])
def test_one_hull_that_is_not_ready_stops_the_whole_signing(bench, flaw, status):
    bench.mould("H1")
    bench.mould("H2", **flaw)
    with pytest.raises(Refused, match=f"H2 cannot be released. Its status is: {status}"):
        release(bench, "H1", "H2")
    assert bench.all(Release) == []


def test_a_gap_in_a_lot_counts_as_the_hulls(bench):
    bench.mould("H1")
    erase(bench, "lots", "certificate", lot="P1")
    with pytest.raises(Refused, match="Incomplete"):
        release(bench, "H1")


@pytest.mark.parametrize("actor", [BUILDER, ADMIN])
def test_only_a_qa_manager_releases(released, actor):
    with pytest.raises(Forbidden):
        release(released, "H2", by=actor)


def test_a_failure_entered_in_the_same_transaction_stops_the_release(released):
    def both(tx):
        tx.put(kind_named("lots").model, "Retest", lot="P1", density_g_cm3="0.949")
        services.release(tx, ["H2"], "Customer 1")

    with pytest.raises(Refused, match="Held"):
        act(released, both)


def test_a_release_that_races_a_failure_is_refused_or_recalled(released):
    def sign():
        with suppress(Refused):
            release(released, "H2")

    with ThreadPoolExecutor(2) as pool:
        for job in [pool.submit(sign), pool.submit(spoil_lot, released)]:
            job.result()
    row = released.get("releases", "H2")
    assert (released.status("H2"), "H2" in recalled(released)) == ("held", row is not None)
    assert row is None or {check["verdict"] for check in signed(released, "H2")} == {"pass"}


@pytest.mark.damages_yard
def test_the_gate_does_not_trust_stored_findings(bench):
    bench.mould("H1", cooling_min=None)
    act(bench, lambda tx: tx.connection.execute(table_of(Finding).delete()))
    with pytest.raises(Refused, match="do not bear out"):
        release(bench, "H1")


@pytest.mark.parametrize(
    ("number", "message"),
    [
        ("FI-ABC12345C626", "also the craft number of H1"),
        ("FI-ABC1234C626", "not a craft number"),
        ("FI-ABC1O345C626", "I, O or Q"),
        ("FI-ABC12345M626", "A to L"),
        ("FI-ABC12345L6X6", "three digits"),
    ],
)
def test_a_craft_number_is_checked(released, number, message):
    with pytest.raises(Refused, match=message):
        release(released, "H2", cins={"H2": number})


def test_the_us_form_is_one_number_with_or_without_its_country(released):
    act(released, services.amend, "H1", "Customer 1", "ABC12345L626", "Sold to the US")
    with pytest.raises(Refused, match="also the craft number"):
        release(released, "H2", cins={"H2": "US-ABC12345L626"})


def test_a_released_hull_that_is_held_is_recalled_until_it_is_freed(released):
    spoil_lot(released)
    _header, line = act(released, lambda tx: list(recall_rows(tx)))
    assert (line[0], line[2], line[3], line[6]) == ("H1", "FI-ABC12345C626", "Customer 1", "NC-0001")
    concede(released, "H1")
    assert (released.status("H1"), recalled(released)) == ("released", set())


def test_withdrawn_evidence_recalls_a_released_hull(released):
    erase(released, "lots", "certificate", lot="P1")
    assert (released.status("H1"), recalled(released)) == ("released", {"H1"})
    released.enter("lots", lot="P1", certificate="COA-2")
    assert recalled(released) == set()


def test_a_hull_that_left_unsigned_is_recalled_when_held(released):
    released.enter("departures", hull="H2", left_on="2026-03-04")
    assert (released.status("H2"), recalled(released)) == ("ready", set())
    spoil_lot(released)
    decide(released, "scrap", "H1")
    assert recalled(released) == {"H2"}


def test_no_hull_leaves_before_it_is_built(released):
    with pytest.raises(Refused, match="cannot have left earlier"):
        released.enter("departures", hull="H2", left_on="2026-03-03")


@pytest.mark.parametrize("cells", [{"cooling_min": "45.1"}, {"notes": "A blank filled"}])
def test_after_release_only_a_qa_manager_corrects(released, cells):
    correct(released, "H2", by=BUILDER, **cells)
    with pytest.raises(Refused, match="Only a QA manager corrects"):
        correct(released, "H1", by=BUILDER, **cells)
    correct(released, "H1", **cells)


def test_a_builders_entry_on_a_lot_still_recalls_a_released_hull(released):
    released.enter("lots", lot="P1", density_g_cm3="0.949", reason="Retest", by=BUILDER)
    assert recalled(released) == {"H1"}


def test_only_a_qa_manager_cuts_up_a_released_hull(released):
    with pytest.raises(Refused, match="Only a QA manager records the cut-up"):
        released.enter("cutups", *cutup("H1"), by=BUILDER)
    released.enter("cutups", *cutup("H1"))
    assert released.status("H1") == "scrapped"


def test_a_release_is_taken_back_only_while_the_hull_is_in_the_yard(released):
    with pytest.raises(Refused, match="still named by Releases"):
        released.void("mouldings", "H1")
    act(released, services.take_back, "H1", "The sale fell through")
    assert released.status("H1") == "ready"
    release(released, "H1", left_on="2026-12-15")
    with pytest.raises(Refused, match="its release stays"):
        act(released, services.take_back, "H1", "The sale fell through")
