"""A laminate test's page, and the tests on a hull's page."""

from urllib.parse import unquote

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import NotFound
from qms.core.roles import EVERYONE, QA
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.storage.derived import HullState
from qms.storage.history import history
from qms.storage.kinds import kind_of
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from qms.subjects.laminating.laminate_tests import Tested, gathered, key_of_test, result_of, scopes_of, tests_for
from qms.subjects.laminating.records import Specimen
from web.common.access import allow
from web.common.context import reading
from web.common.display import button
from web.common.forms import Form
from web.common.slots import panel

pages = Blueprint("laminate_tests", __name__)
KIND = kind_of(Specimen)


def specimens_of(tx: ReadTransaction, key: str) -> list[Specimen]:
    rows = [row for row in tx.where_in(Specimen, "hull", [unquote(key.partition("|")[0])]) if key_of_test(row) == key]
    if not rows:
        raise NotFound(_("No such laminate test is on record"))
    return rows


@pages.get("/laminate-tests/<code:key>")
@allow(EVERYONE)
def show(key: str) -> str:
    tx = reading()
    rows = specimens_of(tx, key)
    hull, series = tx.get_or_raise(HullState, rows[0].hull), gathered(rows)
    sources = [KIND.specs[name] for name in ("laboratory", "source_file", "instruments", "obtained")]
    return render_template(
        "laminating/test.html",
        key=key,
        hull=hull,
        name=series[0].name(hull.key),
        results=[result_of(tx, each, hull) for each in series],
        scopes=scopes_of(rows),
        sources=[(spec, {str(v): v for row in rows if (v := getattr(row, spec.name))}.values()) for spec in sources],
        events=history(tx, KIND.name, (row.key for row in rows)),
    )


@pages.route("/laminate-tests/<code:key>/void", methods=["GET", "POST"])
@allow(QA)
def void(key: str) -> ResponseReturnValue:
    first, form = gathered(specimens_of(reading(), key))[0], Form()

    def save(tx: WriteTransaction) -> str:
        tx.void(Specimen, [row.key for row in specimens_of(tx, key)], form["reason"])
        return url_for("hulls.show", key=first.hull)

    name = _("Laminate {test}", test=first.name(""))
    return form.submit(save, confirm=True) or form.page("records/void.html", name=name)


@panel("hulls", 25, shows=("laminate-tests",))
def tests_that_stand_for(hull: HullState) -> str | None:
    if hull.process != LAMINATED:
        return None
    tests: dict[str, list[Tested]] = {}
    for each in tests_for(reading(), [hull])[hull.key]:
        tests.setdefault(key_of_test(each), []).append(each)
    results = {key: [result_of(reading(), each, hull) for each in series] for key, series in tests.items()}
    return render_template("laminating/laminate_tests_panel.html", hull=hull, tests=results)


@panel("laminate-tests.actions")
def whole_test(row: Specimen) -> str:
    return button(url_for("laminate_tests.show", key=key_of_test(row)), _("Open the whole test"))
