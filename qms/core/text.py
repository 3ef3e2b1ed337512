"""Sentences that are put into the reader's language only when they are shown."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from typing import Any

translator: ContextVar[Callable[[str], str]] = ContextVar("translator", default=str)


@contextmanager
def translated_by(translate: Callable[[str], str]) -> Iterator[None]:
    token = translator.set(translate)
    try:
        yield
    finally:
        translator.reset(token)


# Decorates a function that makes a file for other readers, such as a paper for the society.
in_english = translated_by(str)


def plain(number: Decimal) -> str:
    """A number with the digits it was given, never in exponent form."""
    text = str(number)
    return format(number, "f") if "E" in text else text


def trimmed(number: Decimal) -> Decimal:
    """A computed number without its trailing zeros."""
    return Decimal(plain(number.normalize()))


class Text:
    """An English template and its values. `str()` gives it in the current language."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def render(self, translate: Callable[[str], str]) -> str:
        template = translate(self.template)
        if not self.values:
            return template
        return template.format(**{name: _shown(value, translate) for name, value in self.values.items()})

    @property
    def english(self) -> str:
        """The form that is stored, so that records do not depend on the user's language."""
        return self.render(str)

    def __str__(self) -> str:
        return self.render(translator.get())

    def __repr__(self) -> str:
        return f"Text({self.english!r})"

    def dump(self) -> list[Any]:
        values = {name: v.dump() if isinstance(v, Text) else _shown(v, str) for name, v in self.values.items()}
        return [self.template, values]

    @classmethod
    def load(cls, data: list[Any]) -> "Text":
        template, values = data
        return cls(template, **{name: cls.load(v) if isinstance(v, list) else v for name, v in values.items()})


_ = Text


def verbatim(value: object) -> Text:
    """Users' own words, which are never translated."""
    return Text("{value}", value=value)


def joined(parts: Iterable[object], separator: str = ", ") -> Text:
    values = {f"p{index}": part for index, part in enumerate(parts)}
    return Text(separator.join(f"{{{name}}}" for name in values), **values) if values else verbatim("")


def abbreviated_list(names: Iterable[object], most: int = 5, separator: str = ", ") -> Text:
    """The first few names, and how many more there are."""
    listed = list(names)
    if len(listed) <= most:
        return joined(listed, separator)
    return _("{names} and {count} more", names=joined(listed[:most], separator), count=len(listed) - most)


def _shown(value: object, translate: Callable[[str], str]) -> str:
    if isinstance(value, Text):
        return value.render(translate)
    if isinstance(value, Exception):
        # The exception may hold a Text, which would otherwise be rendered in the reader's language.
        with translated_by(translate):
            return str(value)
    return plain(value) if isinstance(value, Decimal) else str(value)
