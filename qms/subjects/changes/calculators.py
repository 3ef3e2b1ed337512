"""Whether a change of mass calls for an inclining test (DNV 3.5)."""

from collections.abc import Iterator
from decimal import Decimal

from qms.core.calculating import Answer, Input, Line, Rules, calculator, formula, short
from qms.core.text import _

REMOVED = Input("removed_kg", _("Mass removed"), "kg", zero=True)


@calculator(
    "lightship-change",
    _("Lightship change"),
    _("Whether a change needs an inclining test. Added and removed masses both count (DNV 3.5)."),
    Input("lightship_kg", _("Lightship mass"), "kg"),
    Input("added_kg", _("Mass added"), "kg", zero=True),
    REMOVED,
    Input(
        "earlier_kg",
        _("Earlier changes"),
        "kg",
        optional=True,
        zero=True,
        help=_("All that was added and removed since the last inclining test."),
    ),
)
def lightship_change(
    rules: Rules, lightship_kg: Decimal, added_kg: Decimal, removed_kg: Decimal, earlier_kg: Decimal | None
) -> Iterator[Line | Answer]:
    rule, earlier = rules("change.inclining"), earlier_kg or Decimal()
    REMOVED.within(removed_kg, Decimal(), lightship_kg)
    change, limit = (added_kg + removed_kg + earlier) * 100 / lightship_kg, rule["from_pct"]
    # Keep enough digits that 1.9996 % is not shown as 2 % next to the answer "no".
    places = next((n for n in range(3, 24) if (short(change, n) >= limit) == (change >= limit)), 24)
    working = formula("({a} + {r} + {e}) / {m} × 100", a=added_kg, r=removed_kg, e=earlier, m=lightship_kg)
    yield Line("change_pct", _("Change of lightship mass"), change, "%", working, rule.clause, places)
    working = _("needed from {limit} %", limit=limit)
    yield Answer("inclining_test", _("Inclining test needed"), change >= limit, working, rule.clause)
