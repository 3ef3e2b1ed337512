"""Which craft of a series need the full stability test (IRS 5.11)."""

from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from qms.core.checks import FAIL, MISSING, PASS, Check, Limits, Part, computed
from qms.core.facts import Facts
from qms.core.rulebook import Rule
from qms.core.text import _

LIKENESSES = ("same_plans", "same_buoyancy", "same_outfit")


class SeriesRole(StrEnum):
    TESTED = "tested"
    EXEMPT = "exempt"
    UNSURVEYED = "unsurveyed"
    NEEDS_TEST = "needs-test"


class Craft(NamedTuple):
    hull: str
    test: Facts | None
    survey: Facts


class Place(NamedTuple):
    """A craft's place in its series. `first` is the tested craft of its run, and `number` counts from 1 in that run."""

    craft: Craft
    role: SeriesRole
    check: Check
    first: Craft | None = None
    number: int | None = None
    deviation: Part | None = None


def place(rule: Rule, earlier: Sequence[Craft], craft: Craft) -> Place:
    """`earlier` ends with the craft built just before this one."""
    if craft.test:
        return Place(
            craft, SeriesRole.TESTED, Check(rule, [Part(PASS, _("This craft has had the full test"))]), craft, 1
        )
    run = earlier[max(0, len(earlier) - int(rule["exempt"])) :]
    start = max((index for index, each in enumerate(run) if each.test), default=None)
    if start is None:
        message = _("It needs the full test: none of the {count} craft before it had one", count=rule["exempt"])
        return Place(craft, SeriesRole.NEEDS_TEST, Check(rule, [Part(MISSING, message, id="test")]))
    first, *between = run[start:]
    if odd := next((each for each in between if _differences(rule, first, each)), None):
        message = _(
            "{odd} differs from {first} and starts a new run, but has had no test", odd=odd.hull, first=first.hull
        )
        return Place(craft, SeriesRole.NEEDS_TEST, Check(rule, [Part(MISSING, message, id="new-run")]))
    number, parts = len(between) + 2, _comparison(rule, first, craft)
    if differences := _differences(rule, first, craft):
        # A craft that differs is not faulty. It lacks its own test.
        role, message = SeriesRole.NEEDS_TEST, _("It differs from {first}, so it needs the full test", first=first.hull)
        parts = [
            Part(MISSING, message, id="differs"),
            *(Part(MISSING, part.sentence, part.value).named("differs", part.id) for part in differences),
        ]
    elif all(part.verdict is PASS for part in parts):
        role = SeriesRole.EXEMPT
        parts = [Part(PASS, _("Craft {number} of the run of {first}", number=number, first=first.hull)), *parts]
    else:
        role = SeriesRole.UNSURVEYED
        if craft.survey["hull"] is None:
            parts = [
                Part(
                    MISSING,
                    _("It needs a lightweight survey against {first}, or the full test", first=first.hull),
                    id="survey",
                )
            ]
    return Place(craft, role, Check(rule, parts), first, number, _deviation(rule, first, craft))


def _deviation(rule: Rule, first: Craft, craft: Craft) -> Part | None:
    tested, own = first.test["lightweight_kg"] if first.test else None, craft.survey["lightweight_kg"]
    if tested is None or own is None:
        return None
    limits = Limits.around(Decimal(), rule["deviation_max_pct"])
    return computed(_("Deviation of lightweight"), (own - tested) * 100 / tested, limits, "%").named("deviation")


def _comparison(rule: Rule, first: Craft, craft: Craft) -> list[Part]:
    unweighed = first if craft.survey["lightweight_kg"] else craft
    unknown = Part(MISSING, _("The lightweight of {hull} is not recorded", hull=unweighed.hull), id="lightweight")
    survey = craft.survey
    return [_deviation(rule, first, craft) or unknown, *survey.confirmed(*LIKENESSES), *survey.recorded("surveyor")]


def _differences(rule: Rule, first: Craft, craft: Craft) -> list[Part]:
    return [part for part in _comparison(rule, first, craft) if part.verdict is FAIL]
