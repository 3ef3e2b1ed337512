"""The main menu: a few areas of work, each with the places that the reader's role and the yard's processes call for."""

from collections.abc import Iterable
from typing import NamedTuple

from flask import current_app, g, request, url_for

from qms.core.roles import EVERYONE, REVIEWERS, STAFF, Role, Roles
from qms.core.standards import LAMINATED, ROTOMOULDED, SURVEYED, WELDED
from qms.core.text import Text, _
from qms.register.standards import situation
from qms.register.types import HullType
from qms.storage.declarations import Condition, is_met
from qms.storage.kinds import kinds
from web.common.context import actor, reading
from web.common.slots import about_tool, may_open

_BUILDER: Roles = frozenset({Role.BUILDER})


class Place(NamedTuple):
    title: Text
    target: str
    """An endpoint, or the name of the kind whose list it is."""
    roles: Roles = EVERYONE
    processes: tuple[str, ...] = ()
    """It is offered only in a yard that has one of these."""
    within: tuple[str, ...] = ()
    """The blueprints and kinds whose pages count as this place."""
    applies: Condition = ()

    @property
    def url(self) -> str:
        return url_for("records.index", kind_name=self.target) if self.target in kinds() else url_for(self.target)

    @property
    def about(self) -> Text | None:
        return kinds()[self.target].about if self.target in kinds() else about_tool(self.target)


LOGGING = [
    Place(_("Moulded hull"), "log.hull", processes=(ROTOMOULDED,), within=("log",)),
    Place(_("Weld"), "weld_log.new", processes=(WELDED,)),
    Place(_("Lay-up"), "layups.start", processes=(LAMINATED,), within=("layups",)),
    Place(_("Cut-up"), "cutups.new", processes=(ROTOMOULDED, WELDED)),
    Place(_("Laminate test"), "specimens.new", processes=(LAMINATED,)),
    Place(_("Climate reading"), "climate.note", processes=(LAMINATED,)),
    Place(_("Delivery"), "materials.new_lot"),
    Place(_("Fault"), "raising.new"),
]
HULLS = [
    Place(
        _("All hulls"),
        "hulls.index",
        within=("hulls", "mouldings", "welds", "traces", "trace_upload", "laminate_tests", "stability", "afloat"),
    ),
    Place(_("Release"), "release.sign", within=("release", "releases", "signed-checks", "departures")),
    Place(_("Recall list"), "recalls.index"),
    Place(_("Cut-ups"), "cutups.index", processes=(ROTOMOULDED, WELDED), within=("cutups",)),
    Place(_("Labels"), "papers.choose_labels", STAFF),
]
LOTS = [Place(_("Lots"), "lots"), Place(_("Materials"), "materials", REVIEWERS)]
QUALITY = [
    Place(_("Nonconformities"), "nonconformities", within=("dispositions", "closing")),
    Place(_("Reviews"), "reviews.index", within=("reviews",)),
    Place(_("Corrective actions"), "corrective-actions"),
    Place(
        _("Lot inspection"),
        "inspections.index",
        within=("inspections", "examinations", "inspection_schemes", "sampling_plans"),
    ),
    Place(_("Control charts"), "charts.control", processes=(ROTOMOULDED,)),
    Place(_("Yield and causes"), "charts.trends"),
]
AUDIT = [
    Place(_("Audit readiness"), "readiness.show", within=("audits",)),
    Place(_("Spot checks"), "spot_checks.index", within=("spot_checks",)),
    Place(_("Audit pack"), "packs.order", within=("packs",)),
    Place(_("Certificates"), "certificates"),
    Place(_("Controlled documents"), "readiness.documents", within=("documents",)),
    Place(_("The ledger"), "ledger.index"),
    Place(_("Invite an auditor"), "invitations.index"),
]
YARD = [
    Place(_("Hull types"), "types", REVIEWERS),
    Place(_("Moulds"), "moulds", REVIEWERS, (ROTOMOULDED, LAMINATED)),
    Place(_("Recipes"), "recipes", processes=(ROTOMOULDED,)),
    Place(_("Welding procedures"), "procedures", processes=(WELDED,)),
    Place(_("Who may weld what"), "welding.matrix", processes=(WELDED,)),
    Place(_("Instruments"), "instruments"),
    Place(_("Lot inspection"), "inspections.index", _BUILDER),
    Place(_("Controlled documents"), "readiness.documents", _BUILDER),
    Place(_("Rules in force"), "rules.index", applies=[SURVEYED]),
    Place(_("Calculators"), "calculators.index", REVIEWERS, applies=[SURVEYED]),
    Place(_("Import spreadsheets"), "importing.upload"),
    Place(_("Accounts"), "accounts.index"),
    Place(_("Backups"), "backups.index"),
    Place(_("Yard settings"), "settings", REVIEWERS),
]
_AREAS = [
    (_("Today"), EVERYONE, [Place(_("Today"), "home.today")]),
    (_("Log a hull"), STAFF, LOGGING),
    (_("Hulls"), EVERYONE, HULLS),
    (_("Lots"), EVERYONE, LOTS),
    (_("Quality"), REVIEWERS, QUALITY),
    (_("Audit"), REVIEWERS, AUDIT),
    (_("More"), EVERYONE, [Place(_("More"), "home.index", within=tuple(place.target.split(".")[0] for place in YARD))]),
]


class Area(NamedTuple):
    title: Text
    places: list[Place]
    current: Place | None


def processes() -> set[str]:
    """A yard without a hull type is shown what a moulding yard needs."""
    return {design.process for design in reading().every(HullType).values()} or {ROTOMOULDED}


def _situation() -> set[str]:
    if "situation" not in g:
        g.situation = situation(reading())
    tags: set[str] = g.situation
    return tags


def offered(places: Iterable[Place]) -> list[Place]:
    used, tags = processes(), _situation()
    return [
        place
        for place in places
        if actor().may(place.roles)
        and (not place.processes or used.intersection(place.processes))
        and is_met(kinds()[place.target].applies if place.target in kinds() else place.applies, tags)
        and (actor().may(kinds()[place.target].readers) if place.target in kinds() else may_open(place.target))
    ]


def url_to_log() -> str:
    return offered(LOGGING)[0].url


def menu() -> list[Area]:
    shown = [(title, offered(places)) for title, roles, places in _AREAS if actor().may(roles)]
    current = _current([place for _title, places in shown for place in places])
    return [Area(title, places, current if current in places else None) for title, places in shown if places]


def _current(places: list[Place]) -> Place | None:
    if request.endpoint not in current_app.view_functions:
        return None
    name = (request.view_args or {}).get("kind_name") or request.blueprint
    exact = (place for place in places if place.target == request.endpoint)
    near = (place for place in places if name in (place.target, *place.within))
    # Every other kind is listed under More.
    listed = (place for place in places if place.target == "home.index" and name in kinds())
    return next(exact, None) or next(near, None) or next(listed, None)
