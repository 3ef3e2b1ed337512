"""A laminate test, entered and corrected as a grid of specimens."""

from collections.abc import Iterator, Mapping, Sequence

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.codes import natural
from qms.core.errors import Refused
from qms.core.roles import STAFF
from qms.core.text import _
from qms.storage.batch import read_draft
from qms.storage.declarations import LAMINATING
from qms.storage.derived import Finding, HullState
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.laminating.laminate_tests import key_of_test, limits_for, rules_for
from qms.subjects.laminating.records import ITS_HULL, ITS_TYPE, Specimen
from qms.subjects.laminating.rules.laminates import PROPERTIES
from qms.subjects.laminating.services import waiting_for
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form, beside_cells
from web.common.remedies import Remedies, link_to_page, remedies_for
from web.common.slots import entry_form, tool
from web.views.laminating.laminate_tests import KIND, specimens_of
from web.views.laminating.layups import laminated_hull

pages = Blueprint("specimens", __name__)
entry_form("laminate-tests", "specimens.new")
tool(LAMINATING, _("Enter a laminate test"), "specimens.new", _("Strength, stiffness and glass content, by specimen."))
_SHARED = ("laboratory", "source_file", "instruments", "stands_for", "run_from", "run_to")
_LEAST_CELLS = 5


@pages.route("/new/laminate-test", methods=["GET", "POST"])
@allow(STAFF)
def new() -> ResponseReturnValue:
    if not (number := request.args.get("hull", "").strip()):
        return render_template("laminating/choose.html", hulls=waiting_for(reading(), "laminate"))
    return _grid(laminated_hull(number), Form({"tested_on": reading().calendar.today}), [])


@pages.route("/laminate-tests/<code:key>/edit", methods=["GET", "POST"])
@allow(STAFF)
def edit(key: str) -> ResponseReturnValue:
    rows = specimens_of(reading(), key)
    cells = [KIND.cells(row, reading().calendar.zone) for row in rows]
    # A field that differs between specimens, such as the source file, starts blank so that saving does not change it.
    agreed = {name: cells[0].get(name, "") for name in _SHARED if len({each.get(name) for each in cells}) == 1}
    values = {_cell(row): each.get("value") for row, each in zip(rows, cells, strict=True)}
    return _grid(laminated_hull(rows[0].hull), Form(agreed | values), rows)


def _cell(row: Specimen) -> str:
    return f"{row.property}:{row.specimen}"


def _grid(hull: HullState, form: Form, rows: Sequence[Specimen]) -> ResponseReturnValue:
    def save(tx: WriteTransaction) -> str:
        if not (drafts := list(_drafts(form, hull.key, {_cell(row): row for row in rows}))):
            raise Refused(_("Type or paste at least one specimen"))
        if not rows:
            _refuse_a_second(tx, drafts)
        with beside_cells("value", "specimen", "hull"):
            saved = tx.enter(drafts)
        return url_for("laminate_tests.show", key=key_of_test(tx.get_or_raise(Specimen, saved.keys[0])))

    if done := form.submit(save):
        return done
    rules = {name: rules_for(reading(), hull, name)[0] for name in PROPERTIES}
    return form.page(
        "laminating/grid.html",
        hull=hull,
        first=rows[0] if rows else None,
        zones=[
            (name, PROPERTIES[name], rule, limits_for(reading(), hull, name), _names(form, name))
            for name, rule in rules.items()
        ],
        controls={name: control(KIND.specs[name], form) for name in ("tested_on", "test", *_SHARED)},
    )


def _refuse_a_second(tx: WriteTransaction, drafts: Sequence[Draft]) -> None:
    """Refuse a retest that has the day and number of an earlier test, since their specimens would be pooled."""
    typed = [read_draft(draft, tx.calendar, entered=True)[0] for draft in drafts]
    named = {(cells.get("tested_on"), cells.get("test"), cells["property"]) for cells in typed}
    if any(
        (row.tested_on, row.test, row.property) in named for row in tx.where_in(Specimen, "hull", [typed[0]["hull"]])
    ):
        raise Refused(_("This hull has such a test on that day. If this is another, give it a test number"), "test")


def _names(form: Form, name: str) -> list[str]:
    """Return the named specimens, then the numbered ones. `grid.js` relies on the numbers having no gaps."""
    typed = {cell.removeprefix(f"{name}:") for cell in form.values if cell.startswith(f"{name}:")}
    numbers = [str(number) for number in range(1, 100)]
    named = sorted(typed.difference(numbers), key=natural)
    return named + numbers[: max([_LEAST_CELLS - len(named), 0, *map(int, typed.intersection(numbers))])]


def _drafts(form: Form, hull: str, stored: Mapping[str, Specimen]) -> Iterator[Draft]:
    shared = form.cells(KIND) | {"hull": hull}
    if first := next(iter(stored.values()), None):
        shared |= {"tested_on": first.tested_on, "test": first.test}
    no_run = ("run_from", "run_to") if stored and form["stands_for"] in (ITS_HULL, ITS_TYPE) else ()
    shared |= dict.fromkeys(no_run)
    for cell, typed in form.values.items():
        name, _colon, specimen = cell.partition(":")
        if name in PROPERTIES and (typed.strip() or cell in stored):
            cells = shared | {"property": name, "specimen": specimen, "value": typed}
            if cell in stored:
                yield Draft(KIND, cells, cell, form["reason"], erase=no_run)
            else:
                yield Draft(KIND, cells, cell, new=True)


@remedies_for("laminate")
def _remedies(hull: HullState, _finding: Finding) -> Remedies:
    yield link_to_page(_("Enter a laminate test"), "specimens.new", hull=hull.key)
