"""What the printed reports of a stability test say (IRS Appendices I and II), and the signboard (5.9)."""

from decimal import Decimal
from typing import NamedTuple

from qms.core.calculating import Line
from qms.core.checks import Check, Verdict, worst
from qms.core.standards import IRS
from qms.register.facts import design_for, facts, in_turn, latest, rules_on
from qms.register.types import HullType
from qms.storage.derived import HullState, made_on
from qms.storage.read import ReadTransaction
from qms.subjects.designs.records import SeaTrial, StabilityTest
from qms.subjects.designs.rules import handover, stability
from qms.subjects.designs.rules.series import Place, SeriesRole
from qms.subjects.designs.series import places
from qms.subjects.designs.services import STABILITY

_FREEBOARDS = tuple(f"{at}_{side}_mm" for side in ("port", "starboard") for at in ("aft", "mid", "fore"))
# By the last part of a rule's id: Appendix I's letters, and the values to show beside those that are judged.
_SECTIONS = {
    "conditions": ("C", ()),
    "arrangements": ("D to I", ("buoyancy_material", "ballast")),
    "weights": ("J", ("equipment",)),
    "freeboard": ("K", _FREEBOARDS),
    "pendulum": ("L", ()),
    "light": ("M", ("light_deflection_mm",)),
    "loaded": ("M", ("loaded_deflection_mm",)),
    "flooded": ("N", ()),
    "flooded-heel": ("O", ()),
    "sea-trial": ("P", ()),
}


class Section(NamedTuple):
    letter: str
    check: Check
    fields: tuple[str, ...]


class Report(NamedTuple):
    test: StabilityTest
    design: HullType
    sections: list[Section]
    verdict: Verdict
    displacement_kg: Decimal | None
    deflection: Line | None
    gm: Line | None
    persons: int
    replaced: bool


class Signboard(NamedTuple):
    persons: int
    restrictions: str | None
    certificate: str | None


def report(tx: ReadTransaction, test: StabilityTest) -> Report:
    state = tx.get_or_raise(HullState, test.hull)
    rules, design, values = rules_on(tx, test.tested_on), design_for(tx, state), facts(StabilityTest, test)
    checks = STABILITY.checks(tx, state, test)
    verdict = worst(check.verdict for check in checks)
    trials = [facts(SeaTrial, trial) for trial in in_turn(tx.where_in(SeaTrial, "hull", [test.hull]))]
    if at_sea := handover.sea_trial(rules_on(tx, state.built_on), design, trials, made_on(state)):
        checks.append(at_sea)
    sections = []
    for check in checks:
        letter, fields = _SECTIONS.get(check.rule.id.partition(".")[2], ("", ()))
        sections.append(Section(letter if test.standard == IRS else "", check, fields))
    newest = latest(tx.where_in(StabilityTest, "hull", [test.hull], standard=test.standard))[test.hull]
    return Report(
        test,
        tx.every(HullType)[state.type],
        sections,
        verdict,
        stability.displacement_kg(values),
        stability.red_mark(rules, values),
        stability.metacentric_height(rules, values),
        stability.persons_allowed(rules, design, values),
        newest.key != test.key,
    )


def place_of(tx: ReadTransaction, state: HullState) -> Place:
    return places(tx, state.type, [state])[state.key]


def signboard(tx: ReadTransaction, state: HullState, place: Place) -> Signboard | None:
    """Return `None` until a test of this craft, or of its series, has proved a number of persons."""
    test = place.first.test if place.first and place.role in (SeriesRole.TESTED, SeriesRole.EXEMPT) else None
    if test is None:
        return None
    persons = stability.persons_allowed(rules_on(tx, test["tested_on"]), design_for(tx, state), test)
    own = place.craft.test or place.craft.survey
    return Signboard(persons, test["restrictions"], own["certificate"]) if persons else None
