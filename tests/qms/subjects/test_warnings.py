"""Rules that warn or propose, and judge no hull."""

from decimal import Decimal

import pytest

from qms.core import spc
from qms.core.checks import Limits
from qms.core.numbering import Serial
from qms.core.text import Text
from qms.subjects.moulding.rules import Band

CHART = spc.Chart(mean=10, mean_range=2.256, ranges=[])


def signals(scores):
    """For values that lie so many sigmas from the mean."""
    return [(signal.at, signal.rising) for signal in spc.signals([10 + 2 * score for score in scores], CHART)]


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ([3.1], [(0, True)]),
        ([-3.1], [(0, False)]),
        ([1.1, 0, 1.1, 0, 1.1, 1.1], []),
        ([0.5, -0.5, *[0.5] * 7], []),
        ([-0.5] * 8, [(7, False)]),
        ([0.9, -0.3, -0.2, -0.1, 0.1, 0.2, 0.3], [(6, True)]),
        ([0.3, 0.2, 0.1, -0.1, -0.2, -0.3], [(5, False)]),
        ([0.3, -0.2, 0.1, -0.1, 0.2, -0.3], []),
    ],
)
def test_a_signal_names_the_point_that_completes_its_pattern_and_its_direction(scores, expected):
    assert signals(scores) == expected


def test_a_process_that_never_varies_gives_no_signal():
    assert list(spc.signals([5] * 9, spc.individuals([5] * 9))) == []


def test_the_range_chart_and_capability_follow_from_the_mean_range():
    assert CHART.range_high == pytest.approx(7.370, abs=1e-3)
    assert spc.capability([9, 10, 11], CHART, 7, 25) == pytest.approx((1.5, 0.5, 1))


@pytest.mark.parametrize(("value", "far"), [("37.5", False), ("37.6", True), ("22.5", False), ("22.4", True)])
def test_a_value_is_far_once_it_is_more_than_a_quarter_off_its_target(value, far):
    band = Band("cooling_min", Text("Cooling"), Limits(Decimal(29), Decimal(31)), "min", Decimal(30))
    assert band.is_far(Decimal(value)) is far


@pytest.mark.parametrize(("earlier", "digits"), [("A11-B30", "12"), ("A13-B30", "12"), ("A11-C30", "30")])
def test_the_digits_that_moved_since_a_number_of_the_same_form_are_the_count(earlier, digits):
    assert Serial.of("A12-B30", earlier).digits == digits


def test_a_year_of_two_digits_after_a_slash_moves_on():
    assert Serial.of("41/26", year=2026).in_year(2026, 2027).numbered(1) == "01/27"
