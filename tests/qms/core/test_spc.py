import pytest

from qms.core import spc

UNIT = spc.Chart(mean=0, mean_range=1.128, ranges=[])


def test_the_individuals_chart_gives_the_nist_figures():
    chart = spc.individuals([49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1])
    assert (chart.mean, chart.low, chart.high) == pytest.approx((50.81, 45.8159, 55.8041), abs=1e-4)


def test_capability_gives_the_nist_figures_and_is_one_sided_where_the_limit_is():
    assert spc.indices(16, 2, 8, 20) == pytest.approx((1.0, 0.6667), abs=1e-4)
    assert spc.indices(16, 2, 8, None) == (None, pytest.approx(4 / 3))
    assert spc.indices(16, 0, 8, 20) == (None, None)


def test_ppk_sees_a_shift_that_cpk_does_not():
    values = [10, 10.1] * 10 + [12, 12.1] * 10
    found = spc.capability(values, spc.individuals(values), 5, 15)
    assert found.ppk < found.cpk / 5


@pytest.mark.parametrize(
    ("quiet", "signalling", "words"),
    [
        ([0, 3.0], [0, 3.01], "outside the control limits"),
        ([2.1, 0, 0, 2.1], [2.1, 0, 2.1], "two of three"),
        ([-1.1, -1.1, 0, 1.1, -1.1], [-1.1, -1.1, 0, -1.1, -1.1], "four of five"),
        ([0.5] * 7, [0.5] * 8, "eight points"),
        ([-0.3, -0.2, -0.1, 0.1, 0.2, 0.2], [-0.3, -0.2, -0.1, 0.1, 0.2, 0.3], "six points"),
    ],
)
def test_each_run_rule_signals_just_past_its_boundary(quiet, signalling, words):
    assert list(spc.signals(quiet, UNIT)) == []
    (signal,) = spc.signals(signalling, UNIT)
    assert (signal.at, words in signal.pattern.english) == (len(signalling) - 1, True)
