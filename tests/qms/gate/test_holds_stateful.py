"""Random sequences of entries, corrections, dispositions and releases.

The test keeps its own account of what is wrong with each hull and what was conceded, and shares no logic with the gate.
"""

from collections import Counter
from contextlib import suppress

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from qms.core.errors import Forbidden, Refused
from qms.gate import decisions
from qms.gate.records.dispositions import Disposition
from qms.gate.records.nonconformities import Hold, Nonconformity
from qms.gate.records.releases import Release
from qms.storage.derived import Finding, HullState
from tests.support import deciding
from tests.support.cast import BUILDER, LOT, MOULDING, QA

GOOD_BOW, GOOD_DENSITY = "251.1", "0.938"
HULLS, LOTS = ["H1", "H2", "H3"], ["P1", "P2"]
hulls, lots, actors = st.sampled_from(HULLS), st.sampled_from(LOTS), st.sampled_from([QA, QA, BUILDER])
bows, densities = st.sampled_from([GOOD_BOW, "257", "275", None]), st.sampled_from([GOOD_DENSITY, "0.949", "0.960"])
picks = st.integers(0, 5)


class Yard(RuleBasedStateMachine):
    def __init__(self, bench, seen):
        super().__init__()
        self.bench, self.seen = bench, seen
        self.hulls, self.density = {}, dict.fromkeys(LOTS, GOOD_DENSITY)
        self.excused = {}
        """For each disposition, the pairs of hull (or None for all) and flaw that it covers."""
        self.reworked, self.on_hold, self.may_lift = {}, set(), False

    def flaws(self, hull):
        bow, lot = self.hulls[hull]
        found = {(f"hulls:{hull}", bow)} if bow not in (GOOD_BOW, None) else set()
        return found | ({(f"lots:{lot}", self.density[lot])} if self.density[lot] != GOOD_DENSITY else set())

    def unexcused(self, hull):
        excused = set().union(*self.excused.values())
        seen = [flaw for whose, flaw in excused if whose in (hull, None)]
        # Every bad value here is too high, and a decision also covers one that is less so.
        return {
            flaw for flaw in self.flaws(hull) if not any(flaw[0] == cause and flaw[1] <= value for cause, value in seen)
        }

    def some_hold(self, pick):
        holds = sorted(pair for pair in self.on_hold if pair[0] in self.hulls)
        return holds[pick % len(holds)] if holds else (None, None)

    @initialize(first=st.lists(st.tuples(bows, lots), min_size=3, max_size=3))
    def begin(self, first):
        for hull, (bow, lot) in zip(HULLS, first, strict=True):
            self.enter(hull, bow, lot, QA)

    @rule(hull=hulls, bow=bows, lot=lots, by=actors)
    def enter(self, hull, bow, lot, by):
        with suppress(Refused):
            self.bench.enter("mouldings", MOULDING | {"hull": hull, "temp_bow_c": bow, "lot": lot}, reason="So", by=by)
            self.hulls[hull] = (bow or self.hulls.get(hull, (None,))[0], lot)

    @rule(lot=lots, density=densities, by=actors)
    def retest(self, lot, density, by):
        self.bench.enter("lots", lot=lot, density_g_cm3=density, reason="Retest", by=by)
        self.density[lot] = density

    @rule(hull=hulls)
    def void(self, hull):
        if hull in self.hulls:
            with suppress(Refused):
                self.bench.void("mouldings", hull)
                del self.hulls[hull]

    @rule(pick=picks, action=st.sampled_from(["use-as-is", "whole", "entry-error", "rework", "scrap"]), by=actors)
    def dispose(self, pick, action, by):
        hull, number = self.some_hold(pick)
        if hull is None:
            return
        cause = self.bench.get("nonconformities", number).cause
        flaws = {flaw for flaw in self.unexcused(hull) if flaw[0] == cause}
        with suppress(Refused, Forbidden):
            if action == "whole":
                made = deciding.concede(self.bench, number=number, scope="subject", by=by)
                self.excused[made.key] = {(None, (cause, self.density[cause.removeprefix("lots:")]))}
            elif action == "use-as-is":
                made = deciding.concede(self.bench, hull, number=number, by=by)
                self.excused[made.key] = {(hull, flaw) for flaw in flaws}
            else:
                made = deciding.decide(self.bench, action, hull, number=number, by=by)
                self.reworked[made.key] = {(hull, flaw) for flaw in flaws}
            assert by is QA
            assert action != "entry-error" or not flaws
            self.may_lift = action not in ("rework", "scrap")
            self.seen[action] += 1

    @rule(passed=st.booleans(), by=actors)
    def inspect(self, passed, by):
        for hull, number in sorted(self.on_hold):
            with suppress(Refused, Forbidden):
                cells = {"inspected_on": "2026-12-15", "passed": passed, "found": "Seen"}
                done = deciding.act(self.bench, decisions.reinspect, number, hull, cells, by=by)
                assert by is QA
                if passed:
                    self.excused[done.disposition], self.may_lift = self.reworked[done.disposition], True

    @rule(pick=picks)
    def withdraw(self, pick):
        if made := sorted(row.key for row in self.bench.all(Disposition) if not row.withdrawn_at):
            deciding.act(self.bench, decisions.withdraw, key := made[pick % len(made)], "Wrong")
            self.excused.pop(key, None)
            self.seen["withdraw"] += 1

    @rule()
    def close(self):
        for number in deciding.open_numbers(self.bench):
            with suppress(Refused):
                deciding.finish(self.bench, number)

    @rule(by=actors)
    def release(self, by):
        for hull in HULLS:
            with suppress(Refused, Forbidden):
                deciding.release(self.bench, hull, by=by)
                assert by is QA
                assert self.hulls[hull][0] is not None
                assert not self.unexcused(hull)
                assert all(held != hull for held, _number in self.on_hold)
                self.seen["release"] += 1

    @invariant()
    def holds_are_sound(self):
        on_hold = {(hold.hull, hold.nonconformity) for hold in self.bench.all(Hold) if hold.lifted_at is None}
        assert self.may_lift or on_hold >= self.on_hold
        self.on_hold, self.may_lift = on_hold, False
        reports = {row.key: row for row in self.bench.all(Nonconformity)}
        causes = {row.cause for row in reports.values()}
        assert all(row.cause in causes for row in self.bench.all(Finding) if row.verdict == "fail")
        status = {state.key: state.status for state in self.bench.all(HullState)}
        for hull in (hull for hull in self.hulls if status[hull] != "scrapped"):
            holding = [reports[number] for held, number in on_hold if held == hull]
            assert {cause for cause, _value in self.unexcused(hull)} <= {row.cause for row in holding}
            assert (status[hull] == "held") == bool(holding)
            assert all(row.closed_at is None for row in holding)
        assert deciding.recalled(self.bench) == {
            row.key for row in self.bench.all(Release) if status[row.key] == "held"
        }

    def teardown(self):
        assert self.bench.faults() == []


def test_no_sequence_releases_a_bad_hull_loses_a_failure_or_lifts_a_hold(new_bench):
    start, seen = new_bench().set_up(), Counter()
    start.enter("lots", LOT | {"lot": "P2"})
    start.yard.close()
    run_state_machine_as_test(
        lambda: Yard(new_bench(start.folder), seen), settings=settings(max_examples=10, stateful_step_count=25)
    )
    assert seen["release"] > 0
    assert seen.total() > seen["release"]
