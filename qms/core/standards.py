"""What a hull is built to, and what follows from that for the rules that apply to it."""

from collections.abc import Iterable
from functools import cache

from qms.core.checks import FAIL, PASS, Check, Part
from qms.core.text import Text, _, joined

OWN, BKI = "own", "bki"
CLASS = "class"
"""Stands for the class rules on a material and a process: BKI's for polyethylene, and FIN's for GRP."""

SURVEYED, UNCLASSED = "surveyed", "unclassed"

UNASKED_TEST = _("A test that the yard recorded")
OWN_SPECIFICATION = _("The yard's own specification")

IRS, FIN = "irs", "fin"
VARIANTS = {IRS: _("IRS open craft (2022)"), FIN: _("Finnish GRP boats (1975, historic)")}
STANDARDS = {OWN: OWN_SPECIFICATION, BKI: _("BKI thermoplastic vessels (2023)"), **VARIANTS}
MEANINGS = {
    OWN: _("Only what your data sheets, recipes and procedures state is asked for. Most yards start here."),
    BKI: _("For boats that are built under BKI class. It asks for approved materials, calculations and trials."),
    IRS: _("Adds stability tests at the quay. Tick it beside one of the others."),
    FIN: _("For small GRP boats. It asks for laboratory tests and a climate log."),
}

ROTOMOULDED, WELDED, LAMINATED = "rotomoulded", "welded", "laminated"
PROCESSES = {ROTOMOULDED: _("Rotomoulded"), WELDED: _("Welded"), LAMINATED: _("Laminated")}
OF_POLYETHYLENE = (ROTOMOULDED, WELDED)


class Standards(frozenset[str]):
    """The standards of a hull, or those of a type during one period."""

    @staticmethod
    @cache
    def parse(key: str) -> "Standards":
        return Standards(filter(None, key.split("+")))

    @property
    def key(self) -> str:
        return "+".join(sorted(self))

    @property
    def own(self) -> bool:
        return OWN in self

    @property
    def chosen(self) -> bool:
        """False for types that were stored before Hullbook offered a choice of standards."""
        return OWN in self or BKI in self or FIN in self

    @property
    def classed(self) -> bool:
        """Whether the class rules for the hull's material and process apply."""
        return OWN not in self or BKI in self or FIN in self

    @property
    def surveyed(self) -> bool:
        """Whether any society's rules apply, even if only to stability."""
        return self.classed or IRS in self

    @property
    def tags(self) -> set[str]:
        """What the declarations of kinds and fields can ask about these standards."""
        return {*self, CLASS if self.classed else UNCLASSED, *([SURVEYED] if self.surveyed else [])}

    def take_in(self, scope: str) -> bool:
        """Whether a finding with this scope applies to a hull with these standards. See `Finding.scope`."""
        if scope == CLASS:
            return self.classed
        return self.own if scope == OWN else not scope or f"[{self.key}]" in scope

    @property
    def names(self) -> list[Text]:
        """What papers say that the hull was built to."""
        named = [title for name, title in STANDARDS.items() if name in self]
        return named if self.chosen else [_("Material and process rules only"), *named]

    @property
    def words(self) -> Text:
        return joined(self.names, "; ")


def scope_of(periods: Iterable[Standards]) -> str:
    """The scope of a finding that applies only to hulls with exactly one of these sets of standards."""
    return "".join(sorted({f"[{standards.key}]" for standards in periods}))


def stricter(by_class: Check | None, by_yard: Check | None) -> Check | None:
    """Combines the class's check and the yard's check of one rule.

    The result cites the yard's limit only if the class check passes and the yard's check does not. Only then is a QA
    manager's signature enough.
    """
    if by_class is None or by_yard is None:
        return by_class or by_yard
    if by_class.verdict is not PASS:
        reported = {(part.id, part.verdict) for part in by_class.parts}
        more = [part for part in by_yard.parts if part.verdict is not PASS and (part.id, part.verdict) not in reported]
        return Check(by_class.rule, [*by_class.parts, *more], by_class.cause or by_yard.cause)
    if by_yard.verdict is not PASS:
        return by_yard
    own = {part.id: part for part in by_yard.parts}
    return Check(by_class.rule, [_nearer_its_limit(part, own.get(part.id, part)) for part in by_class.parts])


def _nearer_its_limit(first: Part, second: Part) -> Part:
    return second if first.margin is not None and second.margin is not None and second.margin < first.margin else first


def failures_only(check: Check | None) -> Check | None:
    """Keeps only the failures of an optional test. Such a test cannot be incomplete, but its failures still count."""
    if check is None or check.verdict is not FAIL:
        return None
    failed = [part for part in check.parts if part.verdict is FAIL]
    return Check(check.rule.stated_in(UNASKED_TEST), failed, check.cause)


def as_own(check: Check | None, source: Text = OWN_SPECIFICATION) -> Check | None:
    """The same check, but citing the yard's own specification."""
    return check and Check(check.rule.stated_in(source), check.parts, check.cause)


def tested_to(standard: str) -> str:
    """The tag of a stability test that is made to this standard."""
    return f"tested-to:{standard}"
