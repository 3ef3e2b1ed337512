"""The form of a craft identification number (ISO 10087), and of the US hull identification number (33 CFR 181.25)."""

import re

from qms.core.text import Text, _

_PARTS = re.compile(r"(?:([A-Z]{2})-?)?([A-Z0-9]{3})([A-Z0-9]{5})([A-Z0-9])([A-Z0-9]{3})")


def tidy(typed: str) -> str:
    """In capitals, without spaces, and with its hyphen after the country."""
    text = "".join(typed.split()).upper()
    match = _PARTS.fullmatch(text)
    return f"{match[1]}-{text[-12:]}" if match and match[1] else text


def fault(number: str) -> Text | None:
    """Why a tidied number is not well formed."""
    match = _PARTS.fullmatch(number)
    if match is None:
        return _(
            "“{number}” is not a craft number. Write it like FI-ABC12345D626, or ABC12345D626 in the US form",
            number=number[:40],
        )
    _country, _maker, serial, month, years = match.groups()
    if set(serial) & set("IOQ"):
        return _("The serial number in {number} cannot hold I, O or Q", number=number)
    if month not in "ABCDEFGHIJKL":
        return _("The month in {number} must be a letter from A to L", number=number)
    if not years.isdecimal():
        return _("{number} must end in three digits: the year built and the model year", number=number)
    return None


def spellings(number: str) -> set[str]:
    """The US form names the same craft with or without its country."""
    bare = number.removeprefix("US-")
    return {number} if "-" in bare else {bare, f"US-{bare}"}
