"""An oven or mould trace, onto a hull. A value that it proposes is stored only if the builder ticks it."""

import re
from collections.abc import Collection

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from qms.core.errors import Refused
from qms.core.roles import STAFF
from qms.core.standards import ROTOMOULDED
from qms.core.text import _, plain
from qms.intake.instruments.cycles import INSIDE, OVEN, Curve, curves_of, propose
from qms.intake.instruments.reading import about, read_recording
from qms.intake.instruments.words import folded
from qms.storage.derived import HullState
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.subjects.moulding.recipes import recipe_on
from qms.subjects.moulding.records import Moulding, Trace
from web.common.access import allow
from web.common.context import reading
from web.common.controls import Control, control
from web.common.forms import Form
from web.common.instrument_uploads import Upload, upload_button
from web.common.slots import entry_form, panel
from web.views.moulding.traces import bands_for, label_of, plot_of

pages = Blueprint("trace_upload", __name__)
entry_form("traces", "trace_upload.upload")
KIND, MOULDING = kind_of(Trace), kind_of(Moulding)
_OTHER_NAMES = {OVEN: r"oven|ofen|\bfour\b|horno|chamber", INSIDE: r"inside|internal|inner|innen|\bp?iat\b"}
_RECENT_TRACES = 50


@panel("hulls.actions", 60)
def from_a_hull(hull: HullState) -> str | None:
    if hull.process != ROTOMOULDED:
        return None
    return upload_button("trace_upload.upload", _("Add an oven trace"), hull=hull.key)


@pages.route("/read/trace", methods=["GET", "POST"])
@allow(STAFF)
def upload() -> ResponseReturnValue:
    form = Form(request.args.to_dict())
    details = [control(KIND.specs[name], form) for name in ("hull", "instruments")]
    started = Upload(form, shown={"details": details, "choices": []})
    return started.page("moulding/readings_trace.html", _plan, lambda: url_for("hulls.show", key=form["hull"]))


def _plan(upload: Upload) -> list[Draft]:
    file, form, tx = upload.files[0], upload.form, reading()
    recording = upload.shown["recording"] = read_recording(file.name, file.content, upload.answers)
    window = {name: upload.typed(name, KIND.specs[name].value) for name in ("from_min", "to_min")}
    upload.shown["window"] = [control(KIND.specs[name], form) for name in window]
    with about(file.name):
        curves = curves_of(recording, upload.answers, *window.values())
    if (hull := tx.get(HullState, upload.typed("hull", KIND.specs["hull"].value))) is None:
        raise Refused(_("Give the number of a hull that is on record. Log the hull first if it is not"), "hull")
    form.values["hull"] = hull.key
    upload.notes += recording.notes
    if recording.start and recording.end and not recording.start.date() <= hull.built_on <= recording.end.date():
        message = _(
            "The file is from {day}, but {hull} was moulded on {built}",
            day=recording.start.date(),
            hull=hull.key,
            built=hull.built_on,
        )
        upload.notes.append(message)
    channels = _channels(upload, hull, curves)
    upload.shown["plot"] = plot_of(hull, curves, channels)
    cells = {"hull": hull.key, "source_file": file.sha256, **window}
    cells |= {name: answer for name, answer in upload.answers._asdict().items() if name in KIND.specs}
    cells |= {f"channel_{point}": name for point, name in channels.items()}
    seen = upload.understood(cells)
    same = tx.where_in(Trace, "hull", [hull.key], source_file=file.sha256)
    cells |= {"number": same[0].key if same else None, "instruments": form.cells(KIND).get("instruments")}
    upload.shown["again"] = bool(same)
    points = {point: curves[name] for point, name in channels.items()}
    return [Draft(KIND, cells, reason=form["reason"]), *_confirmed(upload, hull, points, seen)]


def _channels(upload: Upload, hull: HullState, names: Collection[str]) -> dict[str, str]:
    """Each measuring point's channel: as chosen, else as on the mould's last trace, else by its name."""
    recipe, form = recipe_on(reading(), hull.type, hull.built_on), upload.form
    points = dict.fromkeys([OVEN, *sorted(recipe.temperatures or () if recipe else ()), INSIDE])
    fresh, earlier = bool(request.files.get("file")), _earlier(hull, names)
    for point in points:
        column = f"channel_{point}"
        if fresh or column not in form.values or form[column] not in ("", *names):
            pattern = _OTHER_NAMES.get(point, rf"\b{re.escape(folded(point))}\b")
            alike = [name for name in names if re.search(pattern, folded(name))]
            form.values[column] = earlier.get(point) or (alike[0] if len(alike) == 1 else "")
        upload.shown["choices"].append(Control(column, label_of(point), "choice", options=[(n, n) for n in names]))
    return {point: form[f"channel_{point}"] for point in points if form[f"channel_{point}"]}


def _earlier(hull: HullState, names: Collection[str]) -> dict[str, str]:
    of_mould = col(Trace.hull).in_(select(HullState.key).where(col(HullState.series) == hull.series))
    recent = reading().find(Trace, of_mould, order_by=[col(Trace.entry).desc()], limit=_RECENT_TRACES)
    chosen = (trace.channels for trace in recent if trace.channels)
    return next((channels for channels in chosen if set(channels.values()) <= set(names)), {})


def _confirmed(upload: Upload, hull: HullState, points: dict[str, Curve], seen: bool) -> list[Draft]:
    form, moulding, bands = upload.form, reading().get(Moulding, hull.key), bands_for(hull)
    if moulding is None:
        return []
    proposals, notes = propose(points)
    upload.notes += notes
    proposals = [each for each in proposals if each.column != f"temp_{INSIDE}_c" or each.column in bands]
    if not seen:
        # A tick confirms the value that was on the screen, so clear the ticks when the preview has changed.
        form.values.setlist("take", [])
        for proposal in proposals:
            form.values[proposal.column] = plain(proposal.value)
    upload.shown |= {"proposals": proposals, "bands": bands, "stored": MOULDING.flatten(moulding), "record": MOULDING}
    taken = {each.column: form[each.column] for each in proposals if each.column in form.values.getlist("take")}
    return [Draft(MOULDING, {"hull": hull.key, **taken}, reason=form["reason"])] if taken else []
