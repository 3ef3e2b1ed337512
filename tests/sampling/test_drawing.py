from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sampling import SamplingError, draw

HULLS = [f"M1-{number:04}" for number in range(1, 10)]


def test_the_draw_is_the_one_that_sha256sum_gives():
    assert draw(HULLS, 3, "abc") == ["M1-0004", "M1-0006", "M1-0002"]


@given(st.permutations(HULLS), st.integers(0, 12))
def test_order_plays_no_part_and_a_larger_draw_extends_a_smaller(hulls, n):
    assert draw(hulls, n, "seed") == draw(HULLS, 9, "seed")[:n]


def test_every_item_has_the_same_chance():
    drawn = Counter(hull for seed in range(3000) for hull in draw(HULLS, 3, str(seed)))
    assert all(900 < drawn[hull] < 1100 for hull in HULLS)


def test_an_item_given_twice_is_refused():
    with pytest.raises(SamplingError, match="twice"):
        draw([7, "7"], 1, "seed")
