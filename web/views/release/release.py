"""Signing releases, and a release's own page."""

from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col

from qms.core.roles import QA
from qms.core.text import _
from qms.gate import release
from qms.gate.assessment import HullAssessment, assess_hulls
from qms.gate.hull_records import corrections_of
from qms.gate.records.releases import MEANING, Departure, Release, SignedChecks
from qms.gate.records.reviews import ACCEPTED, Review
from qms.gate.release import signed_checks
from qms.gate.review_reach import waiting_reviews
from qms.storage.declarations import QUALITY
from qms.storage.derived import HullState, Status
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form, require_own_password
from web.common.links import url_to
from web.common.listing import listing
from web.common.slots import panel, tool
from web.views.hulls.hulls import COLUMNS

pages = Blueprint("release", __name__)
tool(QUALITY, _("Release hulls"), "release.sign", _("Sign for one ready hull, or many at once."))


@pages.route("/release", methods=["GET", "POST"])
@allow(QA)
def sign() -> ResponseReturnValue:
    form = Form({"hulls": request.args.get("key")})
    hulls = form.values.getlist("hulls")
    require_own_password(form)

    def save(tx: WriteTransaction) -> str:
        cins = {hull: form[f"cin:{hull}"] for hull in hulls}
        release.release(tx, hulls, form["customer"], cins=cins, left_on=form["left_on"].strip())
        return url_to("hulls", hulls[0]) if len(hulls) == 1 else url_for("records.index", kind_name="releases")

    if done := form.submit(save):
        flash(str(_("Hulls released: {count}.", count=len(hulls))))
        return done
    found = listing(HullState, COLUMNS, col(HullState.status) == Status.READY.value, sort="built_at", when="built_at")
    shown = assess_hulls(reading(), [row.key for row in found.rows])
    return form.page(
        "release/sign.html",
        listing=found,
        assessments=shown,
        meaning=MEANING,
        corrections=corrections_of(reading(), shown),
        reviewed=_reviewed(shown),
        waiting=len(waiting_reviews(reading())),
    )


def _reviewed(shown: dict[str, HullAssessment]) -> dict[str, list[Review]]:
    """Return the accepted reviews of each hull's own records, and of the lots and tests that the hull depends on."""
    keys = {key for assessment in shown.values() for _kind, key in assessment.subjects}
    reviews = reading().grouped(Review, "record", keys, outcome=ACCEPTED)
    return {hull: [row for _kind, key in each.subjects for row in reviews.get(key, ())] for hull, each in shown.items()}


@pages.route("/records/releases/<code:key>/amend", methods=["GET", "POST"])
@allow(QA)
def amend(key: str) -> ResponseReturnValue:
    row = reading().get_or_raise(Release, key)
    form = Form({"customer": row.customer, "cin": row.cin})

    def save(tx: WriteTransaction) -> str:
        release.amend(tx, key, form["customer"], form["cin"], form["reason"])
        return url_to("releases", key)

    return form.submit(save) or form.page(
        "release/amend.html",
        key=key,
        controls=[control(kind_of(Release).specs[name], form) for name in ("customer", "cin")],
    )


@pages.route("/records/releases/<code:key>/take-back", methods=["GET", "POST"])
@allow(QA)
def take_back(key: str) -> ResponseReturnValue:
    form = Form()

    def save(tx: WriteTransaction) -> str:
        release.take_back(tx, key, form["reason"])
        return url_to("hulls", key)

    return form.submit(save) or form.page(
        "release/take_back.html",
        name=_("Release of {hull}", hull=key),
        facts_shown=(kind_of(Release), reading().get_or_raise(Release, key)),
    )


@panel("releases", 10)
def frozen_checks(row: Release) -> str:
    left = reading().get(Departure, row.hull)
    return render_template("release/release_panel.html", row=row, checks=signed_checks(reading(), row.hull), left=left)


@panel("signed-checks", 10)
def shared_checks(row: SignedChecks) -> str:
    return render_template("release/signed_checks_panel.html", checks=row.checks)
