"""What a change needs: approval, an inclining test and documents (BKI 1.B.3.4, 4.B.2.8; FIN 1.6.12; DNV)."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from qms.core.calculating import Rules, Working
from qms.core.checks import FAIL, MISSING, PASS, Check, Part, Source
from qms.core.errors import Refused
from qms.core.facts import Facts, unworkable
from qms.core.text import Text, _, abbreviated_list
from qms.subjects.changes.calculators import lightship_change

ALTERATIONS = {
    "structure": _("Structure or other approved drawings"),
    "material": _("Material"),
    "method": _("Manufacturing method"),
    "buoyancy": _("Buoyancy or its arrangement"),
    "length": _("Length"),
    "beam": _("Beam"),
    "depth": _("Depth"),
    "draught": _("Greatest draught"),
    "capacity": _("Carrying capacity, substantially"),
    "use": _("Kind of craft"),
    "life": _("Service life, substantially"),
    "superstructure": _("Superstructure or windage"),
    "tanks": _("Tanks or their contents"),
    "machinery": _("Machinery or piping"),
    "electrical": _("Electrical installation"),
    "equipment": _("Cranes, winches or other equipment"),
    "deck-load": _("Deck load or towing pull"),
    "persons": _("Number of persons"),
    "notation": _("Flag or class notation"),
}
STAGES = {
    "work": _("before the work"),
    "preliminary": _("ahead of completion"),
    "inclining": _("ahead of the inclining test"),
    "departure": _("before the craft leaves"),
}


class Inclining(NamedTuple):
    needed: bool | None
    """`None` while masses are lacking."""
    earlier: Sequence[Facts] = ()
    working: Working | None = None
    gaps: Sequence[Part] = ()


class Item(NamedTuple):
    code: str
    title: Text
    clause: str
    stage: Text
    due_on: date | None
    closed: Facts | None

    @property
    def late(self) -> bool:
        closed = self.closed
        return bool(closed and not closed["waived"] and self.due_on and closed["done_on"] > self.due_on)


def day_of(change: Facts) -> date:
    day: date = change["work_from"] or change["raised_on"]
    return day


def is_major(rules: Rules, change: Facts) -> bool:
    return not set(change["alters"]).isdisjoint(rules("change.major").limits["alters"])


def needs_approval(rules: Rules, change: Facts, finnish: bool) -> bool:
    return finnish or not set(change["alters"]) <= set(rules("change.approval").limits["report_only"])


def approval(change: Facts, worked_on: date | None) -> Part:
    """Judges work that was done on that day.

    If no work has begun, a lack of approval is `missing` and not a failure.
    """
    arguments, approved = {"change": change["change"], "day": change["approved_on"]}, change["approved_on"]
    if approved is None:
        if worked_on is None:
            return Part(MISSING, _("{change} needs approval before the work begins", **arguments), id="unapproved")
        return Part(FAIL, _("Built to {change}, which is not approved", **arguments)).named(change["change"])
    if worked_on and worked_on < approved:
        early = _("Built to {change} before its approval on {day}", **arguments)
        return Part(FAIL, early).named(change["change"], worked_on, approved)
    if change["approval"] is None and change["approval_file"] is None:
        return Part(MISSING, _("The approval of {change} has neither a reference nor a letter", **arguments))
    return Part(PASS, _("{change} was approved on {day}", **arguments))


def report(rules: Rules, change: Facts) -> Check | None:
    if "method" not in change["alters"]:
        return None
    return Check(rules("change.report"), change.recorded("approved_on" if change["approved_on"] else "reported_on"))


def inclining(rules: Rules, change: Facts, before: Sequence[Facts]) -> Inclining:
    """`before` has the earlier changes that the same craft carries."""
    major = is_major(rules, change)
    if not _has_mass(rules, change):
        return Inclining(major)
    earlier = [each for each in before if _has_mass(rules, each) and not _inclined(each, before, day_of(change))]
    moved = sum((each[name] or 0 for each in earlier for name in ("added_kg", "removed_kg")), Decimal())
    try:
        working = lightship_change(rules, **change.values, earlier_kg=moved)
    except Refused as error:
        return Inclining(major or None, earlier, gaps=[] if major else unworkable(error))
    needed = major or bool(working.results["inclining_test"])
    if not needed and (blank := [e["change"] for e in earlier if None in (e["added_kg"], e["removed_kg"])]):
        return Inclining(
            None,
            earlier,
            gaps=[
                Part(MISSING, _("{changes} states no masses", changes=abbreviated_list(blank))).named("masses", *blank)
            ],
        )
    return Inclining(needed, earlier, working)


def _has_mass(rules: Rules, change: Facts) -> bool:
    massless = set(change["alters"]) <= set(rules("change.inclining").limits["massless"])
    return not massless or change.has_any("added_kg", "removed_kg")


def _inclined(change: Facts, tested: Sequence[Facts], by: date) -> bool:
    """Whether an inclining test included the change. A test of the type does not include one hull's conversion."""
    return any(
        (each is change or day_of(change) < each["inclined_on"]) and (each["hull"] or not change["hull"])
        for each in tested
        if each["inclined_on"] and day_of(each) <= each["inclined_on"] <= by
    )


def inclining_check(rules: Rules, change: Facts, found: Inclining) -> Check:
    parts = list(found.gaps)
    if found.needed:
        made = change["inclined_on"]
        if made is None or made < day_of(change):
            parts.append(
                Part(MISSING, _("An inclining test is needed, and none since the change is on record"), id="test")
            )
        else:
            parts.append(Part(PASS, _("The inclining test was made on {day}", day=made)))
    return Check(rules("change.inclining"), parts or [Part(PASS, _("No inclining test is needed"))])


def checklist(rules: Rules, change: Facts, found: Inclining, closed: Mapping[str, Facts]) -> list[Item]:
    rule, causes = rules("change.documents"), set(change["alters"])
    causes |= {"major"} if is_major(rules, change) else set()
    if found.needed:
        causes.add("inclining")
    elif found.working and (change["added_kg"] or change["removed_kg"]):
        causes.add("calculated")
    completion, test = change["completion_on"], change["inclined_on"] or change["inclining_planned_on"]
    days = {
        "work": change["work_from"],
        "preliminary": completion and completion - timedelta(days=int(rule["preliminary_days"])),
        "inclining": test and test - timedelta(days=int(rule["procedure_days"])),
        "departure": None,
    }
    return [
        Item(code, Text(item["title"]), item.get("clause", rule.clause), STAGES[due], days[due], closed.get(code))
        for code, item in rule.limits["items"].items()
        if not causes.isdisjoint(item["when"]) and (due := item["due"])
    ]


def documents(rules: Rules, items: Sequence[Item]) -> Check | None:
    if not items:
        return None
    part = Part(PASS, _("All {count} items of the checklist are closed", count=len(items)))
    if waiting := [item for item in items if not item.closed]:
        arguments = {"open": len(waiting), "count": len(items), "first": waiting[0].title}
        part = Part(
            MISSING, _("{open} of {count} items of the checklist are open, starting with: {first}", **arguments)
        )
        part = part.named("open", sources=(Source("checklist", item.code) for item in waiting))
    return Check(rules("change.documents"), [part])
