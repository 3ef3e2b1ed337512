"""Limits that would pass anything, or that no judge could work with, are refused."""

import pytest

from qms.core.errors import Refused
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from seeds.rulebooks import standard_rulebooks
from tests.support.cast import ADMIN, LOT, RECIPE, TYPE


def test_a_zero_that_would_pass_anything_is_refused(bench):
    zeros = [("types", TYPE, "bottom_mm"), ("types", TYPE, "side_mm"), ("recipes", RECIPE, "powder_kg")]
    for kind, cells, column in [*zeros, ("lots", LOT, "density_g_cm3")]:
        with pytest.raises(Refused, match="0 cannot be true"):
            bench.enter(kind, cells | {column: "0"}, reason="Unknown")


def test_a_yards_rulebook_must_be_one_that_the_judges_can_work_with(bench):
    def adopt(standard, instead):
        (source,) = (each for each in standard_rulebooks() if standard in each)
        bench.enter("rulebooks", rulebook="own", adopted_on="2027-01-01", source=source.replace(standard, instead))

    for standard, instead, message in [
        ("lengths_m = [3, 6,", "lengths_m = [6,", "must state the same limits"),
        ("open_steps = [4, 8]", 'open_steps = ["4", "8"]', "must state the same limits"),
        ('due = "inclining"', 'due = "soon"', "must state the same limits"),
        ("points = 20", "points = 0", "points must be above 0"),
    ]:
        with pytest.raises(Refused, match=message):
            adopt(standard, instead)
    adopt('polymers = ["LDPE", "MDPE", "HDPE"]', 'polymers = ["HDPE"]')


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("moulds", {"mould": "H1", "type": "R360"}),
        ("hulls", {"hull": "H1", "type": "R360", "built_on": "2026-03-04"}),
    ],
)
def test_a_new_record_in_the_same_file_lets_no_administrator_backdate_a_limit_unseen(bench, kind, cells):
    bench.enter("recipes", RECIPE | {"recipe": "R360-B", "valid_from": "2026-01-01", "temp_stern_c": "250"})
    bench.mould("H1")
    later = Draft(kind_named("recipes"), {"recipe": "R360-B", "valid_from": "2026-06-01"}, reason="Mistyped")
    with bench.yard.write(ADMIN) as tx:
        tx.enter([later, Draft(kind_named(kind), cells)])
    assert (bench.findings("H1"), bench.status("H1"), bench.waiting()) == ({}, "incomplete", {"R360-B"})
