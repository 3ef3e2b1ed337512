import random

import pytest

from qms.core.errors import Refused
from qms.subjects.designs.records import SwampTest
from qms.subjects.designs.series import exemptions_left
from tests.support.cast import BUILDER
from tests.support.deciding import decide, inspect
from tests.support.designs import FERRY, SEA_TRIAL, SKIFF, STABILITY, SURVEY, SWAMP, add, build, key_of


def statuses(bench, count):
    return "".join(bench.status(f"D-{n}")[0] for n in range(1, count + 1))


def left(bench):
    with bench.yard.read() as tx:
        return exemptions_left(tx, "D")


def series(bench, count, **weights):
    """The first craft is tested at 600 kg, and the others are surveyed."""
    build(bench, FERRY, count).enter("stability-tests", STABILITY | {"hull": "D-1"})
    rows = (SURVEY | {"hull": f"D-{n}", "lightweight_kg": weights.get(f"d{n}", 600)} for n in range(2, count + 1))
    bench.enter("lightweight-surveys", *rows)
    return bench


def test_the_fifth_craft_is_exempt_and_the_sixth_starts_a_new_run(bench):
    series(bench, 7)
    assert (statuses(bench, 7), left(bench)) == ("rrrrrii", 0)
    bench.enter("stability-tests", STABILITY | {"hull": "D-6"})
    assert (statuses(bench, 7), left(bench)) == ("rrrrrrr", 3)
    bench.void("stability-tests", key_of("D-1"))
    assert statuses(bench, 7) == "iiiiirr"
    assert bench.faults() == []


@pytest.mark.parametrize(("weight", "expected"), [("612", "rrr"), ("588", "rrr"), ("612.01", "rii"), ("587.99", "rii")])
def test_exactly_2_per_cent_is_exempt_and_a_craft_that_differs_ends_the_run(bench, weight, expected):
    assert statuses(series(bench, 3, d2=weight), 3) == expected
    assert bench.nonconformities() == []


def test_later_craft_are_compared_with_the_one_that_differed(bench):
    series(bench, 4, d2=630, d3=640).enter("stability-tests", STABILITY | {"hull": "D-2", "lightweight_kg": 630})
    assert statuses(bench, 4) == "rrri"
    assert bench.faults() == []


@pytest.mark.parametrize("changes", [{"same_buoyancy": "no"}, {"same_outfit": None}, {"lightweight_kg": None}])
def test_a_craft_is_exempt_only_when_it_is_shown_to_be_the_same(bench, changes):
    build(bench, FERRY, 2).enter("stability-tests", STABILITY | {"hull": "D-1"})
    bench.enter("lightweight-surveys", SURVEY | {"hull": "D-2"} | changes)
    assert bench.findings("D-2") == {"stability.series": "missing"}


def test_a_hull_logged_late_moves_the_fifth_to_sixth(bench):
    build(bench, FERRY, 1).enter("stability-tests", STABILITY | {"hull": "D-1"})
    add(bench, 3, 4, 5, 6)
    bench.enter("lightweight-surveys", *(SURVEY | {"hull": f"D-{n}"} for n in (3, 4, 5, 6)))
    assert bench.status("D-6") == "ready"
    add(bench, 2)
    assert statuses(bench, 6) == "rirrri"
    bench.enter("mouldings", hull="D-2", moulded_at="2026-03-20 08:00", reason="Wrong day")
    assert statuses(bench, 6) == "rirrrr"
    assert bench.faults() == []


def test_the_first_craft_s_gaps_and_failures_reach_its_run(bench):
    build(bench, FERRY, 6).enter("stability-tests", STABILITY | {"hull": "D-1", "loaded_heel_deg": None})
    bench.enter("lightweight-surveys", SURVEY | {"hull": "D-2"})
    assert statuses(bench, 2) == "ii"
    bench.enter("stability-tests", STABILITY | {"hull": "D-1", "loaded_heel_deg": 11})
    assert statuses(bench, 6) == "hhhhhi"
    assert len(bench.nonconformities()) == 1
    assert bench.faults() == []


def test_more_persons_on_the_type_outdate_its_test(bench):
    series(bench, 2).enter("types", type="D", persons=9, reason="Another seat")
    assert bench.held() == {"D-1", "D-2"}
    assert bench.faults() == []


def test_any_order_of_entry_gives_the_same_standing(bench):
    dice = random.Random(7)
    build(bench, FERRY, 0)
    for number in dice.sample(range(1, 10), 9):
        add(bench, number)
        kind, cells = ("stability-tests", STABILITY) if number in (1, 7) else ("lightweight-surveys", SURVEY)
        bench.enter(kind, cells | {"hull": f"D-{number}"})
    assert statuses(bench, 9) == "rrrrrirrr"
    assert bench.faults() == []


def test_a_craft_is_not_tested_before_it_is_built(bench):
    with pytest.raises(Refused, match="not built until 2026-03-01"):
        build(bench, FERRY).enter("stability-tests", STABILITY | {"hull": "D-1", "tested_on": "2026-02-28"})


def skiffs(bench, count):
    build(bench, SKIFF, count).enter("sea-trials", *(SEA_TRIAL | {"hull": f"D-{n}"} for n in range(1, count + 1)))
    return bench


def test_one_swamp_test_stands_for_the_type(bench):
    assert statuses(skiffs(bench, 3), 3) == "iii"
    bench.enter("swamp-tests", SWAMP | {"hull": "D-2"})
    assert statuses(bench, 3) == "rrr"
    bench.enter("swamp-tests", SWAMP | {"hull": "D-3", "load_kg": None})
    assert statuses(bench, 3) == "rri"
    bench.void("swamp-tests", key_of("D-2"))
    assert statuses(bench, 3) == "iii"
    assert bench.faults() == []


def test_a_failed_swamp_test_holds_the_type_up_to_the_next_craft_that_passes(bench):
    failed, passed = SWAMP | {"hull": "D-1", "aft_port_deg": 60}, SWAMP | {"hull": "D-3", "tested_on": "2026-07-01"}
    skiffs(bench, 4).enter("swamp-tests", failed, passed)
    assert statuses(bench, 4) == "hhrr"
    bench.enter("mouldings", hull="D-3", moulded_at="2026-03-20 08:00", reason="Wrong day")
    assert statuses(bench, 4) == "hhrh"
    assert bench.faults() == []


def test_a_leaking_tank_holds_its_hull_on_any_type_and_a_retest_clears_the_finding(bench):
    bench.mould("M1-1")
    tank = {"hull": "M1-1", "tank": "Bow", "tested_on": "2026-06-01"}
    bench.enter("tank-tests", tank | {"tight": "no"})
    bench.enter("tank-tests", tank | {"tight": "yes", "attempt": 2})
    assert (bench.findings("M1-1"), bench.status("M1-1")) == ({}, "held")
    assert bench.faults() == []


def test_a_finnish_test_stands_for_the_type(bench):
    design = {"standards": "fin", "length_m": "5.5", "beam_m": "2.2", "air_tanks": 0}
    assert statuses(build(bench, design, 2), 2) == "ii"
    bench.enter("stability-tests", STABILITY | {"hull": "D-2", "standard": "fin", "righting_deg": 60})
    assert statuses(bench, 2) == "rr"
    bench.enter("types", type="D", length_m="5.51", reason="Measured")
    assert bench.findings("D") == {"fin-stability.scope": "fail"}
    assert bench.faults() == []


@pytest.mark.parametrize("undoing", [{"attempt": 2, "aft_port_deg": None}, {"aft_port_deg": 45}])
def test_neither_an_unfinished_retest_nor_a_correction_frees_later_craft(bench, undoing):
    skiffs(bench, 2).enter("swamp-tests", SWAMP | {"hull": "D-1"}, SWAMP | {"hull": "D-2", "aft_port_deg": 60})
    bench.enter("swamp-tests", SWAMP | {"hull": "D-2"} | undoing, reason="Looked again", by=BUILDER)
    add(bench, 3)
    assert (statuses(bench, 3), bench.faults()) == ("hhi" if bench.waiting() else "hhh", [])
    assert bool(bench.waiting()) == (len(bench.all(SwampTest)) == 2)


@pytest.mark.parametrize(
    ("kind", "good", "bad"),
    [
        ("stability-tests", STABILITY, {"flooded_upright": "no"}),
        ("swamp-tests", SWAMP, {"aft_port_deg": 60}),
        ("sea-trials", SEA_TRIAL, {"stops": "no"}),
        ("tank-tests", {"tank": "bow", "tested_on": "2026-06-01", "tight": "yes"}, {"tight": "no"}),
    ],
)
def test_a_repair_frees_a_craft_only_after_its_test_is_repeated(bench, kind, good, bad):
    build(bench, SKIFF | {"standards": None, "beam_m": "2.2"}).enter(kind, good | bad | {"hull": "D-1"})
    decide(bench, "repair", "D-1")
    with pytest.raises(Refused, match="Repeat the test first"):
        inspect(bench, "D-1", "yes")
    bench.enter(kind, good | {"hull": "D-1", "attempt": 2})
    inspect(bench, "D-1", "yes")
    assert (bench.status("D-1"), bench.faults()) == ("ready", [])


def test_the_run_of_a_failed_craft_waits_for_a_test_and_no_builder_moves_the_failure_unseen(bench):
    series(bench, 2).enter("stability-tests", STABILITY | {"hull": "D-1", "loaded_heel_deg": 11}, reason="Misread")
    decide(bench, "repair", "D-2")
    with pytest.raises(Refused, match="Repeat the test first"):
        inspect(bench, "D-2", "yes")
    bench.enter("stability-tests", STABILITY | {"hull": "D-1", "standard": "fin"}, reason="Oops", by=BUILDER)
    bench.enter("mouldings", hull="D-1", moulded_at="2026-03-20 08:00", reason="Wrong day", by=BUILDER)
    assert len(bench.waiting()) == 2


def test_a_hull_cannot_be_moved_to_after_its_own_trial(bench):
    build(bench, {}).enter("sea-trials", SEA_TRIAL | {"hull": "D-1", "tested_on": "2026-03-01"})
    with pytest.raises(Refused, match="D-1 has a test or check of 2026-03-01"):
        bench.enter("mouldings", hull="D-1", moulded_at="2026-03-02 00:00", reason="Mistyped", by=BUILDER)
    assert bench.enter("mouldings", hull="D-1", moulded_at="2026-03-01 23:59", reason="Mistyped").updated == 1
