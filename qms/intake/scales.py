"""Detects a heading that scales its numbers, such as `Wall (0.1 mm)`.

The scale is never applied, because `x10` means multiply to some makers and divide to others.
"""

import re

from qms.core.text import Text, _

_POWER = r"(?:0[.,]0*1|10+|10\^[-+]?[0-9])(?![0-9.,]*[0-9])"
_SCALE = re.compile(
    rf"(?<![^\W_])[x×*] ?{_POWER}"
    r"|(?<![0-9/])1 ?/ ?10+(?![0-9/])"
    # A bare factor counts only before a unit that ends the heading. `(0.1 % offset)` and `at 0.1 mm` are not scales.
    r"|(?:^|(?<=[(\[,]) ?)0[.,]0*1(?= ?[^\s\d()\[\]]{1,6}[)\]]?\s*$)"
)


def scale_in(heading: str) -> str | None:
    found = _SCALE.search(heading)
    return found[0].strip() if found else None


def scale_fault(heading: str) -> Text | None:
    scale = scale_in(heading)
    return _("The heading scales its numbers by {scale}. Give the values in full", scale=scale) if scale else None
