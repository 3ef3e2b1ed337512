"""What an auditor would find, and the controlled documents."""

from itertools import groupby

from flask import Blueprint, render_template

from qms.core.roles import EVERYONE, REVIEWERS
from qms.core.text import _
from qms.storage.declarations import CERTIFICATION
from qms.storage.values import Day
from qms.subjects.audits.readiness import HEADINGS, readiness
from qms.subjects.certification.records import Document
from qms.subjects.certification.rules import TOPICS
from qms.subjects.certification.services import coverage, documents_on, is_approved, next_audit
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form
from web.common.listing import asked, period
from web.common.slots import tool

pages = Blueprint("readiness", __name__)
tool(CERTIFICATION, _("Audit readiness"), "readiness.show", _("All that an auditor would find, worst first."))
tool(CERTIFICATION, _("Controlled documents"), "readiness.documents", _("Which revision was in force on any day."))


@pages.get("/readiness")
@allow(REVIEWERS)
def show() -> str:
    tx, (first, last) = reading(), period()
    groups = [
        (w, HEADINGS[w], list(lines)) for w, lines in groupby(readiness(tx, first, last), lambda line: line.weight)
    ]
    form = Form({"from": first, "to": last})
    return render_template("audits/readiness.html", form=form, groups=groups, next_audit=next_audit(tx))


@pages.get("/documents")
@allow(EVERYONE)
def documents() -> str:
    tx = reading()
    day = asked("on", Day(future=True)) or tx.calendar.today
    in_force = documents_on(tx, day)
    return render_template(
        "audits/documents.html",
        form=Form({"on": day}),
        documents=in_force,
        unapproved=[
            each for each in tx.every(Document).values() if each.valid_from <= day and not is_approved(each, day)
        ],
        coverage=[(TOPICS[topic], covering) for topic, covering in coverage(in_force).items()],
    )
