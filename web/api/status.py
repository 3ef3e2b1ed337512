"""What follows from the records: status, findings, trace and cut-up counts, with the keys that the commands print."""

from flask import Blueprint, Response, g

from qms.core.roles import EVERYONE
from qms.core.text import _
from qms.reports import summaries
from qms.storage.derived import STATUS_NAMES, Finding, HullState
from qms.storage.kinds import kinds
from qms.storage.values import Choice, Prose, Words
from web.api.queries import Collection, query
from web.common.access import allow
from web.common.context import actor, reading
from web.common.wire import answer

routes = Blueprint("status", __name__)
_STATUS = Choice({status.value: name for status, name in STATUS_NAMES.items()})
_VERDICT = Choice({"fail": _("Fail"), "missing": _("Missing")})
HULLS = Collection(HullState, {"status": _STATUS, "type": Words(), "mould": Words()}, "built_at")
FINDINGS = Collection(Finding, {"verdict": _VERDICT, "rule": Words(), "subject": Prose(), "subject_kind": Words()})


@routes.get("/", strict_slashes=False)
@allow(EVERYONE)
def index() -> Response:
    query({})
    settings = reading().settings
    return answer(
        {
            "yard": settings.name,
            "timezone": settings.timezone,
            "token": g.token.number,
            "role": g.token.role,
            "reads": sorted(name for name, kind in kinds().items() if actor().may(kind.readers)),
            "writes": sorted(name for name, kind in kinds().items() if actor().may(kind.writers)),
        }
    )


@routes.get("/hulls")
@allow(EVERYONE)
def hulls() -> Response:
    return HULLS.page(summaries.hull_line)


@routes.get("/hulls/<code:key>")
@allow(EVERYONE)
def hull(key: str) -> Response:
    query({})
    return answer(summaries.hull(reading(), key))


@routes.get("/findings")
@allow(EVERYONE)
def findings() -> Response:
    return FINDINGS.page(summaries.finding)


@routes.get("/trace/<code:key>")
@allow(EVERYONE)
def trace(key: str) -> Response:
    query({})
    return answer(summaries.trace(reading(), key))


@routes.get("/cutups")
@allow(EVERYONE)
def cutups() -> Response:
    query({})
    return answer({"items": summaries.cutups(reading()), "next": None})
