"""What a hull was checked for and what it was not, and which standards its papers may name."""

import re
from collections.abc import Collection, Iterable
from typing import Any

from qms.core.rulebook import Rule
from qms.core.standards import BKI, FIN, IRS, LAMINATED, OF_POLYETHYLENE, PROCESSES, ROTOMOULDED, WELDED, Standards
from qms.core.text import Text, _

_TOPICS: list[tuple[Text, Collection[str], tuple[str, ...]]] = [
    (
        _("The materials' deliveries and their certificates"),
        PROCESSES,
        ("lot.certificate", "lot.supplier", "delivery.certificate"),
    ),
    (_("The materials' strength and ageing"), PROCESSES, ("grade.",)),
    (_("Powder weight, temperatures and times of moulding"), [ROTOMOULDED], ("moulding.powder",)),
    (_("The surface"), OF_POLYETHYLENE, ("moulding.visual", "weld.surface")),
    (_("Each weld, its procedure and its welder"), [WELDED], ("weld.procedure",)),
    (_("Tests of the welds"), [WELDED], ("weld.ndt", "weld.factor")),
    (_("The interval between cut-ups for wall thickness"), OF_POLYETHYLENE, ("cutup.frequency",)),
    (_("The lay-up and its workmanship"), [LAMINATED], ("layup.workmanship",)),
    (_("The workshop's climate"), [LAMINATED], ("layup.temperature", "layup.humidity")),
    (_("Tests of the laminate"), [LAMINATED], ("laminate.",)),
    (_("The calibration of the instruments"), PROCESSES, ("instrument.calibration",)),
    (_("The design's thickness, by calculation"), PROCESSES, ("design.pe-thickness", "design.grp-thickness")),
    (_("Stability and buoyancy"), PROCESSES, ("design.swamp-test", "design.stability-test", "stability.series")),
    (_("The tightness of air tanks"), PROCESSES, ("delivery.tanks",)),
    (_("A sea trial"), PROCESSES, ("delivery.sea-trial",)),
    (_("The plate and the owner's papers"), PROCESSES, ("delivery.marking",)),
]
"""Each topic, the processes to which it applies, and the prefixes of its rule ids."""

_UNASKED = {
    BKI: _(
        "BKI 1.B.3 (technical documents), 2.A.8 (fire protection), Table 2.1 (fatigue, fuel and chemicals), "
        "3.C.2.5 to 2.7 (stiffeners and transom), 4.B.1.3 to 1.6 and 3.3 (the moulded material), 5.A (freeboard), "
        "5.B.1 (stability from 6 m) and 5.C (drainage)"
    ),
    IRS: _("IRS 3.1 and 5.11.5 (the society's acceptance) and 5.4.6 (punctured voids)"),
    FIN: _(
        "FIN 1.7 (premises, drawings, laboratory and plate), 2.6 (trial run), 2.7 to 2.9 (fittings), "
        "3.3.13 (training), annex 3, 1.13 (thickness as built) and chapters 5 to 7 (outfit, steering and electrics)"
    ),
}
_CITATION = re.compile(r"(?:^|, )(?=(?:BKI|IRS|FIN|ISO|DNV) )")
_SOCIETIES = {"BKI": BKI, "IRS": IRS, "FIN": FIN, "DNV": "dnv"}
"""No hull type can claim DNV. The DNV text is only the source of the checklist for conversions."""


def extent(process: str, standards: Standards, rule_ids: Collection[str]) -> tuple[list[Text], list[Text]]:
    """Return the topics that the hull's checks cover, and the topics that they do not cover."""
    checked, unchecked = [], []
    for title, processes, starts in _TOPICS:
        if any(name.startswith(starts) for name in rule_ids):
            checked.append(title)
        elif process in processes:
            unchecked.append(title)
    return checked, unchecked + [clauses for name, clauses in _UNASKED.items() if name in standards]


def citing_only(standards: Standards, rules: Iterable[Rule], content: Any) -> Any:
    """A paper's content, without the citations of standards that the hull's type does not claim.

    One rule can serve several standards, and a type that claims none is still judged by the rules on its material and
    process. Only whole clauses of the yard's rulebooks are replaced, so users' own words stay as they are.
    """
    tables = (
        table for rule in rules for table in ({"clause": rule.clause}, *rule.limits.values()) if isinstance(table, dict)
    )
    claimed = {table["clause"]: _claimed(table["clause"], standards) for table in tables if "clause" in table}
    foreign = sorted((clause for clause, kept in claimed.items() if kept != clause), key=len, reverse=True)
    if not foreign:
        return content
    pattern = re.compile(f"(?:^|(?<=\\())(?:{'|'.join(map(re.escape, foreign))})(?=$|\\))")

    def replaced(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: replaced(each) for name, each in value.items()}
        if isinstance(value, list):
            return [replaced(each) for each in value]
        return pattern.sub(lambda match: claimed[match[0]], value) if isinstance(value, str) else value

    return replaced(content)


def _claimed(clause: str, standards: Standards) -> str:
    parts = [part for part in _CITATION.split(clause) if part]
    kept = [part for part in parts if part[:3] not in _SOCIETIES or _SOCIETIES[part[:3]] in standards]
    instead = _("Good practice") if clause.startswith("DNV") else _("Material and process rules")
    return ", ".join(kept) or instead.english
