"""The corrections that wait for a QA manager, and each review's page."""

from flask import Blueprint, flash, render_template, url_for
from flask.typing import ResponseReturnValue

from qms.core.roles import EVERYONE, QA
from qms.core.text import _
from qms.gate import nonconformities, reviews
from qms.gate.records.dispositions import ENTRY_ERROR
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.reviews import GROUNDS, OUTCOMES, PUT_BACK, Review
from qms.gate.review_reach import waiting_reviews
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form
from web.common.links import subject_page
from web.common.slots import panel

pages = Blueprint("reviews", __name__)
subject_page("reviews", "reviews.show")

_MOST = 200


@pages.get("/reviews")
@allow(EVERYONE)
def index() -> ResponseReturnValue:
    return _page(Form(), waiting_reviews(reading()))


@pages.get("/reviews/<code:key>")
@allow(EVERYONE)
def show(key: str) -> ResponseReturnValue:
    return _page(Form({"reviews": key}), [reading().get_or_raise(Review, key)], single=True)


@pages.post("/reviews")
@pages.post("/reviews/<code:key>")
@allow(QA)
def decide(key: str | None = None) -> ResponseReturnValue:
    form = Form()
    numbers = form.values.getlist("reviews")

    def save(tx: WriteTransaction) -> str:
        if form["outcome"] == PUT_BACK:
            reviews.put_back(tx, numbers, form["comment"])
            return url_for(".index")
        reviews.accept(tx, numbers, form["comment"])
        cleared = nonconformities.cleared_by(tx, tx.by_key(Review, numbers).values())
        if errors := [number for number in cleared if number in form.values.getlist("entry_errors")]:
            grounds = form["comment"].strip() or f"The correction was accepted in {', '.join(numbers[:20])}"
            nonconformities.close_as_clerical(tx, errors, ENTRY_ERROR, grounds)
        return url_for(".index")

    if done := form.submit(save):
        flash(str(_("The review is recorded.")))
        return done
    return _page(form, [reading().get_or_raise(Review, key)] if key else waiting_reviews(reading()), single=bool(key))


def _page(form: Form, rows: list[Review], *, single: bool = False) -> ResponseReturnValue:
    tx, shown = reading(), rows[:_MOST]
    return form.page(
        "reviews/index.html",
        corrections=[reviews.correction_of(tx, row) for row in shown],
        more=len(rows) - len(shown),
        single=single,
        cleared=nonconformities.cleared_by(tx, [row for row in shown if row.outcome is None]),
        titles_of={rule.id: rule.title for rule in tx.rules.on(tx.calendar.today)},
        grounds=GROUNDS,
        outcomes=OUTCOMES,
    )


@panel("nonconformities.causes", 10)
def waiting_on(row: Nonconformity) -> str | None:
    waiting = [review for review in waiting_reviews(reading()) if row.cause in (review.causes or ())]
    return render_template("reviews/waiting.html", waiting=waiting[:10]) if waiting else None
