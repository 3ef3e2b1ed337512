"""Sorts codes as people do: W-9 before W-10."""

import re

_DIGITS = re.compile(r"([0-9]+)")


def natural(code: str) -> tuple[list[str | int], str]:
    return [int(part) if index % 2 else part for index, part in enumerate(_DIGITS.split(code))], code
