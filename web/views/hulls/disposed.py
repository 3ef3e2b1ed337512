"""Lets the shared macros show each finding with its disposition beside it."""

from collections.abc import Iterable

from flask import Blueprint

from qms.gate.coverage import Coverage, version_of
from qms.gate.evidence import Subject, SubjectCheck
from qms.gate.records.dispositions import ACTIONS, Disposition
from qms.storage.derived import Finding
from web.common.context import reading

pages = Blueprint("disposed", __name__)
pages.record_once(lambda state: state.app.jinja_env.globals.update(DECISIONS=ACTIONS))
Covered = dict[tuple[str, ...], Disposition]


@pages.app_template_global()
def dispositions_on(findings: Iterable[Finding], own: Subject | None) -> Covered:
    """Return the disposition that covers each finding: for that hull on a hull's page, and for all hulls elsewhere."""
    hull, listed = own[1] if own and own[0] == "hulls" else "", list(findings)
    coverage = Coverage(reading(), [hull] if listed else [], listed)
    return {version_of(each)[:3]: found for each in listed if (found := coverage.covering(hull, each))}


@pages.app_template_global()
def dispositions_of_checks(checks: Iterable[SubjectCheck], own: Subject | None) -> Covered:
    return dispositions_on(filter(None, (each.finding for each in checks)), own)
