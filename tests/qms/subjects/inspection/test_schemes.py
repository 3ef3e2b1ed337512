import pytest

from qms.core.errors import Refused
from qms.subjects.inspection.schemes import decide
from tests.support.inspectors import (
    ITEMS,
    MANUFACTURE,
    PAPERS,
    do,
    examine,
    form,
    inspect,
    progress,
    refused,
    severities,
)


@pytest.fixture
def switching(bench):
    bench.enter("inspection-schemes", type="R360", switching="yes")
    return bench


def test_two_refusals_tighten_that_item_alone(switching):
    refused(switching)
    assert severities(switching)[MANUFACTURE] == "normal"
    refused(switching)
    lot = form(switching, 25)
    asked = progress(switching, lot).to_sample
    assert [asked[hull] for hull in lot.drawn] == [list(ITEMS)] * 13 + [[MANUFACTURE]] * 7
    assert "Inspect 20 of these 25 hulls" in lot.plan
    assert (progress(switching, inspect(switching, lot)).outcome, switching.faults()) == ("accepted", [])


def test_with_switching_off_inspection_stays_normal_and_the_page_says_what_would_happen(bench, visit):
    refused(bench)
    refused(bench)
    assert set(severities(bench).values()) == {"normal"}
    page = visit(bench, "auditor").text("/inspection-schemes/type/R360")
    assert "would now put “Section 4: manufacture” at: Tightened" in page


def test_a_resubmitted_lot_does_not_count(switching):
    refused(switching)
    examine(switching, "H-1", conforms=False)
    assert set(severities(switching).values()) == {"normal"}


def test_lots_cannot_be_formed_ahead_of_a_switch(switching):
    form(switching, 2)
    with pytest.raises(Refused, match="Finish IL-0001"):
        form(switching, 2)


def test_discontinued_sampling_resumes_tightened_on_a_recorded_agreement(switching):
    for _lot in range(7):
        refused(switching)
    with pytest.raises(Refused, match="discontinued"):
        form(switching, 2)
    with pytest.raises(Refused, match="is needed"):
        do(switching, decide, "type", "R360", "resume", " ")
    do(switching, decide, "type", "R360", "resume", "Letter 9")
    assert progress(switching, form(switching, 2)).plans[MANUFACTURE].severity == "tightened"


def test_reduced_inspection_needs_the_score_and_a_recorded_agreement(switching):
    for _lot in range(14):
        inspect(switching, form(switching, 2))
    with pytest.raises(Refused, match="do not allow"):
        do(switching, decide, "type", "R360", "reduce", "Letter 9")
    inspect(switching, form(switching, 2))
    assert severities(switching)[PAPERS] == "normal"
    do(switching, decide, "type", "R360", "reduce", "Letter 9")
    assert len(form(switching, 9).drawn) == 5
    do(switching, decide, "type", "R360", "irregular", "The oven was rebuilt")
    assert severities(switching)[PAPERS] == "normal"


def test_a_change_of_scheme_leaves_earlier_lots_as_they_were(switching):
    lot = refused(switching)
    switching.enter("inspection-schemes", type="R360", aql="10", further_items="Paint", reason="New contract")
    assert (progress(switching, lot).outcome, switching.faults()) == ("refused", [])
    assert list(progress(switching, form(switching, 2)).plans) == [*ITEMS, "Paint"]


def test_a_scheme_is_for_one_type_or_one_material(bench):
    for cells in ({"aql": "1.0"}, {"type": "R360", "material": "PE"}):
        with pytest.raises(Refused, match="either"):
            bench.enter("inspection-schemes", cells)


def test_the_demo_shows_a_switch_to_tightened_inspection(demo, visit):
    visitor = visit(demo, "qa")
    assert "Back to normal after 5 more accepted" in visitor.text("/inspection-schemes/type/D240")
    assert "Inspect 20 of these 22 hulls" in visitor.text("/inspections/IL-0004")
    assert "The sample of IL-0004 waits" in visitor.text("/")
    assert demo.status("M4-0001") in ("ready", "released")
