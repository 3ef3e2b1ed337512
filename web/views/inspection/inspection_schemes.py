"""A scheme's history and score, what its next lot needs, and the decisions that switching leaves to people."""

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from qms.core.roles import EVERYONE
from qms.storage.write import WriteTransaction
from qms.subjects.inspection.progress import plans_in_words
from qms.subjects.inspection.records import DECISIONS
from qms.subjects.inspection.rules import SEVERITIES, outlook
from qms.subjects.inspection.schemes import Scheme, decide
from qms.subjects.inspection.services import candidates
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form

pages = Blueprint("inspection_schemes", __name__)
pages.add_app_template_global(lambda severity: SEVERITIES[severity], "severity_name")
MOST_TURNS = 50


@pages.route("/inspection-schemes/<any(type, material):field>/<code:code>", methods=["GET", "POST"])
@allow(EVERYONE)
def show(field: str, code: str) -> ResponseReturnValue:
    form = Form()

    def save(tx: WriteTransaction) -> str:
        decide(tx, field, code, form["decision"], form["grounds"])
        return url_for(".show", field=field, code=code)

    if done := form.submit(save):
        return done
    scheme = Scheme(reading(), field, code)
    waiting = len(candidates(reading(), code)) if scheme.design else 0
    size = waiting if waiting > 1 else scheme.lots[-1].lot.size if scheme.lots else 0
    obstacles = list(scheme.obstacles())
    return form.page(
        "inspection/scheme.html",
        scheme=scheme,
        waiting=waiting,
        obstacles=obstacles,
        words=plans_in_words(scheme.plans(size), field == "type") if size and not obstacles else [],
        turns=scheme.history[::-1][:MOST_TURNS],
        outlook=outlook,
        decision_names=DECISIONS,
    )
