"""Production numbers: a yard's stated pattern, and the pattern that its last numbers show."""

import re
from datetime import date
from typing import NamedTuple

from qms.core.text import Text, _

_DIGITS = re.compile(r"([0-9]+)")
_TOKEN = re.compile(r"\{([^{}]*)\}")
_COUNTER = re.compile(r"\{(n+)\}")
_NAMES = ("mould", "type", "yyyy", "yy", "mm")


class Serial(NamedTuple):
    """A production number, split around its counter."""

    before: str
    digits: str
    after: str

    @classmethod
    def of(cls, number: str | None, earlier: str | None = None, year: int | None = None) -> "Serial | None":
        """Finds the counter in a number: the last group of digits that differs from `earlier` and is not the `year`.

        Each of those two conditions is dropped if no group meets it.
        """
        pieces, old = _DIGITS.split(number or ""), _DIGITS.split(earlier or "")
        runs = list(range(1, len(pieces), 2))
        if not runs:
            return None
        alike = pieces[::2] == old[::2]
        moved = [index for index in runs if alike and pieces[index] != old[index]]
        likely = moved or runs
        years = _spellings(year) if year else ()
        index = ([each for each in likely if pieces[each] not in years] or likely)[-1]
        return cls("".join(pieces[:index]), pieces[index], "".join(pieces[index + 1 :]))

    @classmethod
    def by_pattern(cls, pattern: str, mould: str, hull_type: str, day: date) -> "Serial":
        """The serial with counter 0 that the pattern gives on that day."""
        values = dict(zip(_NAMES, (mould, hull_type, *_spellings(day.year), f"{day.month:02}"), strict=True))
        before, counter, after = _COUNTER.split(pattern)
        before, after = (_TOKEN.sub(lambda token: values[token[1]], text) for text in (before, after))
        return cls(before, "0" * len(counter), after)

    @property
    def value(self) -> int:
        return int(self.digits)

    def numbered(self, value: int) -> str:
        return f"{self.before}{value:0{len(self.digits)}}{self.after}"

    def value_of(self, number: str) -> int | None:
        """The counter's value in another number of the same series. `None` if the number is not of this series."""
        match = re.fullmatch(f"{re.escape(self.before)}([0-9]+){re.escape(self.after)}", number)
        return int(match[1]) if match else None

    def in_year(self, old: int, new: int) -> "Serial":
        """Replaces the `old` year with the `new` year. A two-digit year is replaced only after a slash."""

        def moved(text: str) -> str:
            text = re.sub(f"(?<![0-9]){old}(?![0-9])", str(new), text)
            return re.sub(f"(?<=/){old % 100:02}(?![0-9])", f"{new % 100:02}", text)

        return self._replace(before=moved(self.before), after=moved(self.after))


def _spellings(year: int) -> tuple[str, str]:
    return str(year), f"{year % 100:02}"


def pattern_fault(pattern: str) -> Text | None:
    if len(_COUNTER.findall(pattern)) != 1:
        return _("A pattern needs one counter, such as {example}", example="{nnn}")
    if unknown := [name for name in _TOKEN.findall(_COUNTER.sub("", pattern)) if name not in _NAMES]:
        known = ", ".join(f"{{{name}}}" for name in _NAMES)
        return _("“{text}” is not one of: {options}", text=f"{{{unknown[0]}}}", options=known)
    return None
