"""Short ways to form and inspect lots on a bench."""

from qms.subjects.inspection import services
from qms.subjects.inspection.progress import progress_of
from qms.subjects.inspection.records import Member
from qms.subjects.inspection.schemes import Scheme
from tests.support.cast import BUILDER, MOULDING, QA

PAPERS, MATERIAL, STRUCTURE, MANUFACTURE, STABILITY = ITEMS = (
    "Section 1: papers and tests",
    "Section 2: material",
    "Section 3: structure",
    "Section 4: manufacture",
    "Section 5: freeboard and stability",
)


def do(bench, action, *args, by=QA):
    with bench.yard.write(by) as tx:
        return action(tx, *args)


def under_3a(bench):
    bench.enter("types", type="R360", scheme="3A")
    return bench


def build(bench, count):
    start = len(bench.all(Member)) + 1
    hulls = [f"H-{number}" for number in range(start, start + count)]
    bench.enter("mouldings", *(MOULDING | {"hull": hull} for hull in hulls))
    return hulls


def form(bench, count):
    return do(bench, services.form_of_hulls, "R360", build(bench, count))


def progress(bench, lot):
    with bench.yard.read() as tx:
        return progress_of(tx, lot.key)


def inspect(bench, lot, bad=(), item=MANUFACTURE, leave=0):
    """Ticks the sample, but for its last `leave` hulls. Those in `bad` fail on `item`."""
    left = list(progress(bench, lot).to_sample.items())
    with bench.yard.write(BUILDER) as tx:
        for unit, items in left[: len(left) - leave]:
            results = {each: each != item or unit not in bad for each in items}
            services.tick_sample(tx, lot.key, unit, results, "Seen")
    return lot


def refused(bench, count=2):
    lot = form(bench, count)
    return inspect(bench, lot, lot.drawn[:1])


def examine(bench, hull, items=ITEMS, conforms=True):
    return do(bench, services.examine, hull, dict.fromkeys(items, conforms), "Seen", by=BUILDER)


def severities(bench):
    with bench.yard.read() as tx:
        return Scheme(tx, "type", "R360").severities


def gaps(bench, subject):
    return {rule: verdict for rule, verdict in bench.findings(subject).items() if rule.startswith("inspection.")}
