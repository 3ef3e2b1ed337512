"""Lets a module in `web/views` add panels, tools and forms to the shared pages, which do not import it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from markupsafe import Markup

from qms.core.text import Text
from qms.register.standards import situation
from qms.storage.declarations import Condition, is_met
from web.common.access import roles_for
from web.common.context import actor, reading

Panel = Callable[[Any], str | None]
_PANELS: dict[str, list[tuple[int, Panel]]] = {}


class Tool(NamedTuple):
    section: Text
    title: Text
    endpoint: str
    about: Text
    applies: Condition


_TOOLS: list[Tool] = []
_ENTRY_FORMS: dict[str, str] = {}
_SHOWN_BY_PANEL: set[tuple[str, str]] = set()


def panel(place: str, order: int = 50, *, shows: tuple[str, ...] = ()) -> Callable[[Panel], Panel]:
    """Adds HTML to a record's page. The function gets the row, and gives a rendered template or `None`.

    `place` is a kind's name for the page's body, or `<kind>.actions` for its buttons. `shows` names the related kinds
    whose plain list the panel replaces.
    """

    def register(function: Panel) -> Panel:
        _PANELS.setdefault(place, []).append((order, function))
        _SHOWN_BY_PANEL.update((place, name) for name in shows)
        return function

    return register


def panels(place: str, row: Any) -> Markup:
    ordered = sorted(_PANELS.get(place, ()), key=lambda pair: pair[0])
    return Markup("".join(function(row) or "" for _order, function in ordered))


def shown_by_panel(place: str, kind_name: str) -> bool:
    return (place, kind_name) in _SHOWN_BY_PANEL


def tool(section: Text, title: Text, endpoint: str, about: Text, applies: Condition = ()) -> None:
    """Lists a hand-made page in the index, for the roles that may open it."""
    _TOOLS.append(Tool(section, title, endpoint, about, applies))


def tools(section: Text) -> list[Tool]:
    tags = situation(reading())
    return [
        each for each in _TOOLS if each.section is section and may_open(each.endpoint) and is_met(each.applies, tags)
    ]


def about_tool(endpoint: str) -> Text | None:
    return next((each.about for each in _TOOLS if each.endpoint == endpoint), None)


def may_open(endpoint: str) -> bool:
    roles = roles_for(endpoint)
    return roles is None or actor().may(roles)


def entry_form(kind_name: str, endpoint: str) -> None:
    """Send a kind's “add” buttons to a custom form. Known values, such as `hull`, are passed in the query string."""
    _ENTRY_FORMS[kind_name] = endpoint


def entry_endpoint(kind_name: str) -> str | None:
    return _ENTRY_FORMS.get(kind_name)
