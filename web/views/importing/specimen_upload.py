"""Testing machine files, into a laminate test or a weld test."""

from collections import Counter
from decimal import Decimal
from pathlib import PurePath
from typing import Any, NamedTuple

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import NotFound, Problem, Refused
from qms.core.roles import STAFF
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.intake.instruments import results
from qms.intake.instruments.specimens import FLEXURAL, TENSILE, Specimen, read_specimens
from qms.storage.derived import HullState
from qms.storage.kinds import Kind, kind_named
from qms.storage.row_changes import Draft
from qms.storage.values import Number
from qms.subjects.laminating.rules.laminates import PROPERTIES
from web.common.access import allow
from web.common.controls import Control, sections
from web.common.forms import Form
from web.common.instrument_uploads import Upload, upload_button
from web.common.slots import panel

pages = Blueprint("specimen_upload", __name__)
LAMINATE, WELD = "laminate-tests", "weld-tests"
_FROM_THE_FILE = ("specimen", "property", "value", "strength_mpa", "source_file", "obtained", "notes")
_MODES = {TENSILE: _("Tensile test"), FLEXURAL: _("Bending test")}
_SIZES = {"width": _("Width"), "thickness": _("Thickness"), "span": _("Span")}
_SIZE = Number(Decimal("0.01"), Decimal(10_000))


class Line(NamedTuple):
    """One specimen of the preview."""

    specimen: Specimen
    digest: str
    name: Control
    sizes: list[Control]
    results: dict[str, results.Result]


def _button(kind_name: str, **known: Any) -> str | None:
    return upload_button("specimen_upload.upload", _("Read testing machine files"), kind_name=kind_name, **known)


@panel("list.actions", 30)
def from_the_list(kind: Kind) -> str | None:
    return _button(kind.name) if kind.name in (LAMINATE, WELD) else None


@panel("hulls.actions", 60)
def from_a_hull(hull: HullState) -> str | None:
    return _button(LAMINATE, hull=hull.key) if hull.process == LAMINATED else None


@panel("procedures.actions", 60)
def from_a_procedure(procedure: Any) -> str | None:
    return _button(WELD, procedure=procedure.key)


@panel(f"{LAMINATE}.actions", 30)
def from_a_laminate_test(row: Any) -> str | None:
    return _button(LAMINATE, hull=row.hull, tested_on=row.tested_on, test=row.test)


@panel(f"{WELD}.actions", 30)
def from_a_weld_test(row: Any) -> str | None:
    return _button(
        WELD, **{n: getattr(row, n) for n in ("test", "procedure", "tested_on", "welded_on", "welder", "hull")}
    )


@pages.route("/read/specimens/<kind_name>", methods=["GET", "POST"])
@allow(STAFF)
def upload(kind_name: str) -> ResponseReturnValue:
    if kind_name not in (LAMINATE, WELD):
        raise NotFound(_("Testing machine files fill laminate tests and weld tests"))
    kind, form = kind_named(kind_name), Form(request.args.to_dict())
    details = [control for section in sections(kind, form, _FROM_THE_FILE) for control in section.controls]
    if kind_name == LAMINATE:
        details.insert(0, Control("mode", _("Kind of test"), "choice", options=list(_MODES.items())))

    def target() -> str:
        if kind_name == LAMINATE:
            return url_for("hulls.show", key=" ".join(form["hull"].split()))
        return url_for("records.index", kind_name=WELD, q=form["test"].strip())

    started = Upload(form, shown={"kind": kind, "details": details, "properties": PROPERTIES})
    return started.page("importing/readings_specimens.html", lambda upload: _plan(upload, kind), target)


def _plan(upload: Upload, kind: Kind) -> list[Draft]:
    found = [(f.sha256, each) for f in upload.files for each in read_specimens(f.name, f.content, upload.answers)]
    mode = _mode(upload.form, kind, [specimen for _digest, specimen in found])
    labels, lines = Counter(specimen.label for _digest, specimen in found), list[Line]()
    upload.shown["lines"] = lines
    for index, (digest, specimen) in enumerate(found):
        own = f"{digest[:8]}-{index}"
        if not upload.form[f"name-{own}"].strip():
            repeated = labels[specimen.label] > 1
            label = f"{PurePath(specimen.file).stem[:60]} {index + 1}" if repeated else specimen.label[:80]
            upload.form.values[f"name-{own}"] = label
        needed = results.sizes_needed(specimen, mode)
        sizes = [Control(f"{size}-{own}", _SIZES[size], "number", "mm", required=True) for size in needed]
        lines.append(Line(specimen, digest, Control(f"name-{own}", _("Specimen"), "text"), sizes, {}))
    for line in lines:
        typed = {size.name.partition("-")[0]: value for size in line.sizes if (value := upload.typed(size.name, _SIZE))}
        worked = results.laminate_results(line.specimen, mode, typed)
        line.results.update(worked if kind.name == LAMINATE else {n: r for n, r in worked.items() if "strength" in n})
    if blank := [size for line in lines for size in line.sizes if not upload.typed(size.name, _SIZE)]:
        raise Refused(Problem(_("{size} is needed: the file does not give it", size=s.label), s.name) for s in blank)
    drafts = [draft for line in lines for draft in _drafts(upload.form, kind, line)]
    if not drafts:
        raise Refused(_("No specimen has a result that this test can use"), "file")
    upload.understood([draft.cells for draft in drafts])
    return drafts


def _mode(form: Form, kind: Kind, specimens: list[Specimen]) -> str:
    spoken = {mode for specimen in specimens for mode in specimen.modes}
    mode = TENSILE if kind.name == WELD else form["mode"] or (next(iter(spoken)) if len(spoken) == 1 else "")
    if mode not in _MODES and all(results.only_glass(specimen) for specimen in specimens):
        return TENSILE
    if mode not in _MODES:
        raise Refused(_("Say whether these specimens were pulled or bent"), "mode")
    for specimen in specimens:
        if specimen.modes and mode not in specimen.modes:
            raise Refused(_("{file} is from another kind of test than: {test}", file=specimen.file, test=_MODES[mode]))
    form.values["mode"] = mode
    return mode


def _drafts(form: Form, kind: Kind, line: Line) -> list[Draft]:
    shared = {name: cell for name, cell in form.cells(kind).items() if cell and name not in _FROM_THE_FILE}
    shared |= {"specimen": form[line.name.name], "source_file": line.digest}
    return [
        Draft(
            kind,
            shared
            | {"obtained": result.how.english}
            | ({"property": name, "value": result.value} if kind.name == LAMINATE else {"strength_mpa": result.value}),
            new=True,
        )
        for name, result in line.results.items()
    ]
