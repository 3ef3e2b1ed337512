from contextlib import suppress
from datetime import UTC, datetime

import pytest

from qms.core.errors import Forbidden, Refused
from qms.ledger.entries import Entry
from qms.register.numbering import next_number
from qms.storage.history import history
from qms.storage.kinds import kind_named, kinds
from qms.storage.row_changes import Draft
from qms.subjects.moulding.services import last_lot
from tests.support.cast import ADMIN, AUDITOR, BUILDER, LOT, MOULDING, QA, RECIPE

MOULDINGS = kind_named("mouldings")


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("powder_kg", "-1", "cannot be true"),
        ("powder_kg", "heavy", "not a number"),
        ("powder_kg", "inf", "not a number"),
        ("powder_kg", "1,150", "two ways"),
        ("temp_bow_c", "-300", "cannot be true"),
        ("moulded_at", "2026-12-15 12:11", "in the future"),
        ("moulded_at", "0026-03-04 08:00", "cannot be true"),
        ("moulded_at", "yesterday", "not a time"),
        ("moulded_at", "", "is needed"),
        ("mould", "M9", "not on record"),
        ("lot_2", "P9", "not on record"),
        ("surface_ok", "maybe", "neither yes nor no"),
        ("operator", "a\0b", "cannot be printed"),
        ("colour", "red", "no such field"),
    ],
)
def test_what_cannot_be_true_is_refused_with_its_field_and_nothing_is_stored(bench, column, value, cause):
    before = bench.all(Entry)
    with pytest.raises(Refused) as refusal:
        bench.enter("mouldings", MOULDING | {"hull": "good"}, MOULDING | {"hull": "bad", column: value})
    (problem,) = refusal.value.problems
    assert (problem.column, cause in str(problem.message)) == (column, True)
    assert bench.all(Entry) == before


def test_numbers_are_exact_and_times_are_kept_in_utc(bench):
    bench.mould("H1", powder_kg="100,10", moulded_at="2026-07-01 00:30")
    row = bench.get("mouldings", "H1")
    assert (str(row.powder_kg), row.moulded_at) == ("100.10", datetime(2026, 6, 30, 21, 30, tzinfo=UTC))


def test_a_blank_is_filled_without_a_reason_and_never_erases(bench):
    bench.mould("H1", cooling_min="")
    saved = bench.enter("mouldings", hull="H1", cooling_min="45", powder_kg="", by=BUILDER)
    assert (saved.updated, bench.get("mouldings", "H1").powder_kg, bench.status("H1")) == (1, 100, "ready")
    assert bench.mould("H1", powder_kg="100.0").unchanged == 1


def test_changing_a_value_needs_a_reason_and_the_old_one_stays_in_view(bench):
    bench.mould("H1")
    with pytest.raises(Refused, match="has 100 on record"):
        bench.enter("mouldings", hull="H1", powder_kg="101", reason="  ")
    bench.enter("mouldings", hull="H1", powder_kg="101", reason="Misread the scale")
    with bench.yard.read() as tx:
        latest = history(tx, "mouldings", ["H1"])[0]
    assert (latest.entry.action, latest.entry.reason, latest.entry.who) == ("correct", "Misread the scale", QA.name)
    assert [(each.old, each.new) for each in latest.differences] == [("100", "101")]


def test_two_rows_that_disagree_are_refused_even_with_a_reason(bench):
    with pytest.raises(Refused, match="appears twice"):
        bench.enter("lots", {"lot": "P1", "pigment_pct": "1"}, {"lot": "P1", "pigment_pct": "3"}, reason="Retest")


def test_a_correction_of_a_record_that_has_changed_since_is_refused(bench):
    bench.mould("H1")
    seen = bench.get("mouldings", "H1").entry
    bench.enter("mouldings", hull="H1", powder_kg="101", reason="First")
    with pytest.raises(Refused, match="in the meantime"), bench.yard.write(QA) as tx:
        tx.enter([Draft(MOULDINGS, {"hull": "H1", "powder_kg": "100"}, reason="Second", seen=seen)])


def test_erasing_needs_a_reason_and_spares_required_fields(bench):
    bench.mould("H1", lot_2="P1")
    for erase, reason in ((["lot_2"], ""), (["mould"], "Why not")):
        with pytest.raises(Refused), bench.yard.write(QA) as tx:
            tx.enter([Draft(MOULDINGS, {"hull": "H1"}, reason=reason, erase=erase)])
    with bench.yard.write(QA) as tx:
        tx.enter([Draft(MOULDINGS, {"hull": "H1"}, reason="There was one charge", erase=["lot_2"])])
    assert (bench.get("mouldings", "H1").more_lots, bench.status("H1")) == (None, "ready")


def test_a_refusal_that_is_swallowed_still_stores_nothing(bench):
    with pytest.raises(Refused), bench.yard.write(QA) as tx, suppress(Refused):
        tx.enter([Draft(MOULDINGS, MOULDING | {"hull": "H1"}), Draft(MOULDINGS, {"hull": "H2"})])
    assert bench.get("mouldings", "H1") is None


def test_only_a_qa_manager_voids_and_only_with_a_reason(bench):
    bench.mould("H1")
    with pytest.raises(Forbidden):
        bench.void("mouldings", "H1", by=ADMIN)
    with pytest.raises(Refused):
        bench.void("mouldings", "H1", reason="")
    bench.void("mouldings", "H1")
    assert (bench.get("mouldings", "H1"), bench.faults()) == (None, [])


def test_a_record_that_others_name_cannot_be_voided(bench):
    bench.enter("lots", LOT | {"lot": "Sø 2"})
    bench.mould("H1", powder_kg="50", lot_2="Sø 2", powder_2_kg="50")
    for lot in ("P1", "Sø 2"):
        with pytest.raises(Refused, match="still named by Moulding records: H1"):
            bench.void("lots", lot)


def test_importing_an_old_file_does_not_bring_a_voided_record_back(bench):
    bench.mould("H1")
    bench.void("mouldings", "H1")
    with pytest.raises(Refused, match="was voided"):
        bench.mould("H1")


@pytest.mark.parametrize(
    ("actor", "kind", "cells"), [(AUDITOR, "lots", LOT), (BUILDER, "recipes", RECIPE), (QA, "holds", {})]
)
def test_a_role_enters_only_its_own_kinds(bench, actor, kind, cells):
    with pytest.raises(Forbidden):
        bench.enter(kind, cells, by=actor)


def test_a_limit_that_an_administrator_backdates_waits_for_review(bench):
    bench.mould("H1")
    bench.enter("recipes", RECIPE | {"recipe": "B", "valid_from": "2026-03-05"}, by=ADMIN)
    assert (bench.status("H1"), bench.waiting()) == ("ready", set())
    bench.enter("recipes", RECIPE | {"recipe": "C", "valid_from": "2026-03-01"}, by=ADMIN)
    assert (bench.status("H1"), len(bench.waiting())) == ("incomplete", 1)


def test_two_recipes_cannot_start_on_one_day(bench):
    with pytest.raises(Refused, match="same day"):
        bench.enter("recipes", RECIPE | {"recipe": "B"})


def rulebook(limit):
    return f'id = "own"\ntitle = "Own"\n[rules."moulding.temperature"]\ntitle = "T"\nclause = "Yard 1"\n{limit}'


def test_a_yards_own_rulebook_applies_from_the_day_it_is_adopted(bench):
    bench.mould("before", temp_oven_c="284", moulded_at="2026-03-31 23:00")
    bench.mould("after", temp_oven_c="284", moulded_at="2026-04-01 01:00")
    bench.enter("rulebooks", rulebook="own", adopted_on="2026-04-01", source=rulebook("tolerance_c = 3"))
    assert bench.findings("before") == {}
    assert bench.message("after", "moulding.temperature").endswith("limit of 283 °C (Yard 1)")


@pytest.mark.parametrize(
    "source", [rulebook(""), rulebook('tolerance_c = "3"'), rulebook("tolerance_c = nan"), "[", "id = 1"]
)
def test_a_rulebook_that_cannot_be_used_is_refused(bench, source):
    with pytest.raises(Refused):
        bench.enter("rulebooks", rulebook="own", adopted_on="2026-04-01", source=source)


def test_a_new_time_zone_judges_every_day_again(bench):
    bench.mould("H1", moulded_at="2026-01-02 00:30")
    bench.enter("settings", yard="yard", timezone="UTC", reason="Set up in the wrong zone")
    assert (bench.findings("H1"), bench.faults()) == ({"lot.use": "fail"}, [])


def test_the_next_number_and_lot_follow_the_moulds_latest_hull(bench):
    with bench.yard.read() as tx:
        assert (next_number(tx, "M1"), last_lot(tx, "M1")) == ("M1-0001", None)
    bench.enter("lots", LOT | {"lot": "P2"})
    bench.mould("26/099A", powder_kg="50", lot_2="P2", powder_2_kg="50")
    with bench.yard.read() as tx:
        assert (next_number(tx, "M1"), last_lot(tx, "M1")) == ("26/100A", "P2")


def test_a_record_of_any_kind_is_voided_or_refused_with_the_cause(demo):
    with demo.yard.read() as tx:
        firsts = [(kind, row) for kind in kinds().values() for row in tx.find(kind.model, limit=1) if kind.writers]
    refused = {}
    for kind, row in firsts:
        try:
            with demo.yard.write(QA, dry_run=True) as tx:
                tx.void(kind.model, [row.key], "A trial")
        except (Refused, Forbidden) as error:
            refused[kind.name] = str(error)
    assert all("is still named by" in refused[name] for name in ("types", "moulds", "materials"))
    assert len(refused) < len(firsts)


def test_no_two_kinds_are_numbered_alike():
    prefixes = [kind.numbered for kind in kinds().values() if kind.numbered]
    assert len(prefixes) == len(set(prefixes))
