from datetime import UTC, datetime

import pytest

from qms.storage.derived import HullState
from qms.subjects.cutups.services import counts
from seeds.demo.build import build_demo
from tests.support.cast import Bench
from tests.support.deciding import recalled


def test_the_demo_yard_verifies(demo):
    assert demo.faults() == []


def test_the_demo_tells_its_story(demo):
    assert demo.findings("P-0012") == {"lot.density": "fail"}
    assert demo.message("M1-0239", "moulding.temperature") == (
        "Bow 257.4 °C is 1.3 °C above the limit of 256.1 °C (BKI 4.B.2.5)"
    )
    with demo.yard.read() as tx:
        assert {count.mould: count.state for count in counts(tx)}["M2"] == "soon"


def test_the_ferry_under_conversion_is_still_in_the_yard(demo):
    assert recalled(demo) < demo.held()
    assert (demo.status("M5-0002"), demo.status("M5-0003")) == ("incomplete", "released")


def test_most_demo_hulls_have_all_their_evidence(demo):
    statuses = [state.status for state in demo.all(HullState)]
    assert statuses.count("ready") + statuses.count("released") > 0.75 * len(statuses)


@pytest.mark.slow
def test_the_demo_builds_on_any_day(tmp_path):
    leap_day = datetime(2032, 2, 29, 17, 30, tzinfo=UTC)
    demo = Bench(build_demo(tmp_path, lambda: leap_day), tmp_path)
    assert max(state.built_at for state in demo.all(HullState)) < leap_day
    demo.yard.close()
