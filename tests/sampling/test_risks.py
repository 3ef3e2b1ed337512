from math import comb, exp

import pytest
from pytest import approx  # noqa: PT013

from sampling import Curve, Model, SamplingError, plan


@pytest.mark.parametrize(("p", "pa", "ati"), [(0.03, 0.930, 753), (0.06, 0.620, 3836), (0.12, 0.115, 8854)])
def test_the_nist_handbooks_figures(p, pa, ati):
    curve = Curve(52, 3, 10_000)
    assert (round(curve.pa(p), 3), round(curve.ati(p))) == (pa, ati)


def test_minitabs_figures():
    curve = Curve(52, 2, 5000)
    assert (round(curve.pa(0.015), 3), round(curve.ati(0.015), 1)) == (0.957, 266.2)
    assert (round(100 * curve.aoq(0.015), 3), round(100 * curve.aoql(), 3)) == (1.420, 2.603)


def test_the_figure_of_acceptancesampling():
    assert round(Curve(20, 0, 1000).pa(0.05), 8) == 0.35848592


def test_one_lot_is_hypergeometric():
    curve = Curve.of(plan(60), Model.HYPERGEOMETRIC)
    assert curve.pa(3 / 60) == approx(comb(57, 13) / comb(60, 13))
    assert curve.quality_at(0.10) == 9 / 60
    assert Curve(2, 1, 4, Model.HYPERGEOMETRIC).pa(0.5) == approx(5 / 6)
    assert curve.aoql() == approx(max(bad / 60 * comb(60 - bad, 13) / comb(60, 13) for bad in range(61)))


def test_nonconformities_are_poisson():
    curve = Curve.of(plan(8, aql=25))
    assert curve.pa(1.5) == approx(exp(-3) * 4)
    assert curve.pa(curve.quality_at(0.10)) == approx(0.10)


def test_the_two_risks_of_the_class_plan():
    curve = Curve.of(plan(60))
    assert curve.producers_risk(0.01) == approx(1 - 0.99**13)
    assert curve.quality_at(0.10) == approx(1 - 0.1 ** (1 / 13))
    assert curve.consumers_risk(curve.quality_at(0.10)) == approx(0.10)


def test_nothing_slips_through_a_lot_that_is_inspected_whole():
    assert Curve.of(plan(9)).aoql() == 0


@pytest.mark.parametrize("p", [-0.01, 1.01, float("nan")])
def test_an_impossible_quality_is_refused(p):
    with pytest.raises(SamplingError, match="0 to 1"):
        Curve(13, 0, 60).pa(p)
