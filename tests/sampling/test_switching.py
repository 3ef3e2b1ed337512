import pytest

from sampling import Decision, Inspected, Severity, State, plan, run, state_after

GOOD, BAD = Inspected(plan(1000), 0), Inspected(plan(1000), 2)
TO_TIGHTENED = [2, 2]


@pytest.mark.parametrize(
    ("size", "counts", "scores"), [(5000, [1, 0, 2, 0, 1], [3, 6, 0, 3, 6]), (1000, [0, 1, 2, 0], [2, 4, 0, 2])]
)
def test_the_score_follows_the_acceptance_number(size, counts, scores):
    assert [step.score for step in run(size, counts)[0]] == scores


def test_one_step_tighter_is_read_on_the_row_that_the_arrow_led_to():
    found = plan(10**6, "III", "10")
    assert (found.letter, found.plan_letter, found.ac, found.one_step_tighter().ac) == ("R", "K", 21, 14)
    assert [Inspected(found, count).points for count in (14, 15)] == [3, 0]


@pytest.mark.parametrize(
    ("counts", "following"),
    [
        ([2], "normal"),
        ([2, 0, 0, 0, 2], "tightened"),
        ([2, 0, 0, 0, 0, 2], "normal"),
        ([2, 0, 0, 0, 0, 2, 2], "tightened"),
        ([*TO_TIGHTENED, 0, 0, 0, 0], "tightened"),
        ([*TO_TIGHTENED, 0, 0, 0, 0, 0], "normal"),
        ([*TO_TIGHTENED, 0, 0, 0, 0, 2, 0], "tightened"),
        ([*TO_TIGHTENED, 2, 0, 2, 0, 2, 0, 2], "tightened"),
        ([*TO_TIGHTENED, 2, 0, 2, 0, 2, 0, 2, 0, 2], "discontinued"),
        ([*TO_TIGHTENED, 2, 0, 0, 0, 0, 0, 2], "normal"),
        ([*TO_TIGHTENED, 2, 2, 2, 2, 0, 0, 0, 0, 0, *TO_TIGHTENED, 2], "tightened"),
        ([0] * 20, "normal"),
    ],
)
def test_each_switch_comes_at_its_boundary_and_clears_the_counters(counts, following):
    assert run(1000, counts)[1].severity == following


@pytest.mark.parametrize(
    ("counts", "following"),
    [([0] * 14, "normal"), ([0] * 15, "reduced"), ([0] * 15 + [2], "normal"), ([0] * 15 + [2, 2], "normal")],
)
def test_reduced_inspection_needs_a_score_of_30_and_ends_with_a_refusal(counts, following):
    assert run(1000, counts, allow_reduced=True)[1].severity == following


def test_a_switch_applies_from_the_next_lot():
    assert [step.plan.n for step in run(1000, [2, 2, 0])[0]] == [50, 50, 80]


def test_an_early_agreement_is_not_saved_up():
    assert state_after([*[GOOD] * 14, Decision.REDUCE, GOOD]).severity == "normal"


def test_irregular_production_ends_reduced_inspection():
    assert state_after([GOOD, Decision.IRREGULAR], Severity.REDUCED) == State()


def test_only_an_agreement_resumes_and_then_tightened():
    assert state_after([BAD] * 7 + [GOOD] * 9).severity == "discontinued"
    assert state_after([*[BAD] * 7, Decision.RESUME]) == State(Severity.TIGHTENED)
    assert run(1000, [2] * 7 + [0])[0][-1].accepted is False
