import pytest

from qms.subjects.laminating.build_quality import build_quality
from tests.support.laminated import LAYUP, SOUND, laminate, specimens

GLASS_ONLY = specimens(values={"glass_content_pct": SOUND["glass_content_pct"]})
INFUSED = [LAYUP | {"method": "infusion", "method_approval": "A-1"}]


@pytest.mark.parametrize(
    ("records", "factor", "better"),
    [
        ({}, "1", {}),
        ({"laminate_tests": GLASS_ONLY}, "0.95", {"1": "tensile and flexural"}),
        ({"laminate_tests": GLASS_ONLY, "layups": INFUSED}, "1", {}),
        ({"laminate_tests": []}, "0.75", {"0.95": "glass content", "1": "tensile and flexural"}),
        ({"climate": []}, "0.75", {"0.95": "Clear the findings", "1": "Clear the findings"}),
    ],
)
def test_the_factor_follows_from_the_records_with_the_way_to_a_better_one(empty, records, factor, better):
    with laminate(empty, **records).yard.read() as tx:
        found, unbuilt = build_quality(tx, "G1"), build_quality(tx, "G2")
    assert (str(found.factor), unbuilt) == (factor, None)
    assert [str(step.factor) for step in found.better] == list(better)
    assert all(better[str(step.factor)] in step.needs[0].english for step in found.better)


def test_tests_on_a_machine_that_was_never_calibrated_earn_nothing(empty):
    empty.enter("instruments", instrument="TM", kind="testing-machine")
    with laminate(empty, laminate_tests=specimens(instruments="TM")).yard.read() as tx:
        assert build_quality(tx, "G1").level == "low"
