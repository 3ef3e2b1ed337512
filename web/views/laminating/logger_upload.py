"""A workshop logger's file, into the climate log."""

from dataclasses import replace
from datetime import date, timedelta, timezone
from functools import partial

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from qms.core.errors import Refused
from qms.core.roles import STAFF
from qms.core.text import _
from qms.intake.instruments.channels import in_celsius, may_be_temperature
from qms.intake.instruments.climate import Reading, readings
from qms.intake.instruments.reading import read_recording
from qms.intake.instruments.recording import Channel, Recording
from qms.intake.instruments.words import HUMIDITY, OTHER, TEMPERATURE
from qms.intake.preview import preview_verdicts
from qms.storage.kinds import Kind, kind_of
from qms.storage.row_changes import Draft
from qms.storage.values import Day
from qms.subjects.calibration.records import CLIMATE_METER
from qms.subjects.laminating.records import ClimateReading, Layup
from qms.subjects.laminating.services import usual_in
from web.common.access import allow
from web.common.charts import Line, Plot
from web.common.context import reading, yard
from web.common.controls import Control, control
from web.common.forms import Form
from web.common.instrument_uploads import Upload, upload_button
from web.common.slots import panel

pages = Blueprint("logger_upload", __name__)
KIND = kind_of(ClimateReading)
MOST_READINGS = 50_000
_NONE = "-"
_CLOCKS = {str(zone): zone for zone in (timezone(timedelta(minutes=m)) for m in range(-720, 841, 30))}


def _button(**known: str | None) -> str | None:
    return upload_button("logger_upload.upload", _("Read a logger's file"), **known)


@panel("list.actions", 30)
def from_the_list(kind: Kind) -> str | None:
    return _button() if kind is KIND else None


@panel("layups.actions", 30)
def from_a_layup(layup: Layup) -> str | None:
    return _button(workshop=layup.workshop)


@pages.route("/read/climate", methods=["GET", "POST"])
@allow(STAFF)
def upload() -> ResponseReturnValue:
    form = Form(
        {"instruments": usual_in(reading(), request.args.get("workshop"), CLIMATE_METER)} | request.args.to_dict()
    )
    workshop, instruments = (control(KIND.specs[name], form) for name in ("workshop", "instruments"))
    workshop.options = [(name, name) for name in reading().scalars(select(col(Layup.workshop)).distinct()) if name]
    return Upload(form, shown={"details": [workshop, instruments], "choices": []}).page(
        "laminating/readings_climate.html",
        _plan,
        lambda: url_for("records.index", kind_name=KIND.name, workshop=form["workshop"]),
    )


def _plan(upload: Upload) -> list[Draft]:
    file, form, calendar = upload.files[0], upload.form, reading().calendar
    recording = upload.shown["recording"] = read_recording(file.name, file.content, upload.answers)
    upload.notes += recording.notes
    if recording.times is None:
        raise Refused(_("The file has no dates, so its readings cannot go into the climate log"), "file")
    temperature, humidity = _channels(upload, recording)
    upload.shown["choices"] += [Control("from", _("First day to take"), "day"), Control("to", _("Last day"), "day")]
    if recording.times[0].tzinfo:
        upload.notes.append(_("The file states its clock: {zone}", zone=recording.times[0].tzname()))
    else:
        clock = Control("clock", _("Logger's clock"), "choice", options=[(name, name) for name in _CLOCKS])
        upload.shown["choices"].append(replace(clock, help=_("Blank for the yard's time, with its summer time.")))
    first, last = (upload.typed(name, Day(future=True)) for name in ("from", "to"))
    found = readings(recording.times, temperature, humidity, _CLOCKS.get(form["clock"], calendar.zone))
    found = [each for each in found if (first or date.min) <= calendar.day(each.at) <= (last or date.max)]
    if not 1 <= len(found) <= MOST_READINGS:
        message = _(
            "Those days have {count} readings. Take from 1 to {most}", count=len(found), most=f"{MOST_READINGS:,}"
        )
        raise Refused(message, "from")
    upload.shown |= {"readings": found, "plot": _plot(found)}
    if (workshop := upload.typed("workshop", KIND.specs["workshop"].value)) is None:
        raise Refused(_("Say in which workshop the logger stood"), "workshop")
    form.values["workshop"] = workshop
    upload.understood(workshop, found)
    upload.foresee = partial(preview_verdicts, yard(), KIND, workshop=workshop)
    return _drafts(upload, workshop, found)


def _channels(upload: Upload, recording: Recording) -> tuple[Channel | None, Channel | None]:
    warm = [each for each in recording.channels if may_be_temperature(each)]
    damp = [c for c in recording.channels if (c.quantity, c.unit) in ((HUMIDITY, "%"), (OTHER, "%"), (OTHER, None))]
    if not warm and not damp:
        raise Refused(_("The file holds neither temperature nor humidity"), "file")
    for name, label, offered in ((TEMPERATURE, _("Temperature"), warm), (HUMIDITY, _("Relative humidity"), damp)):
        options = [*((each.name, each.name) for each in offered), (_NONE, _("None of these"))]
        upload.shown["choices"].append(Control(name, label, "choice", required=True, options=list(options)))
        if upload.form[name] not in dict(options):
            named = [each.name for each in offered if each.quantity == name]
            upload.form.values[name] = named[0] if len(named) == 1 else "" if offered else _NONE
    for name in (TEMPERATURE, HUMIDITY):
        if not upload.form[name]:
            raise Refused(_("Choose the channel that measured the workshop's air"), name)
    temperature, humidity = (recording.channel(upload.form[name]) for name in (TEMPERATURE, HUMIDITY))
    if temperature is humidity:
        raise Refused(_("Choose one channel or two different ones"), TEMPERATURE)
    return temperature and in_celsius(temperature, upload.answers), humidity


def _drafts(upload: Upload, workshop: str, found: list[Reading]) -> list[Draft]:
    """A logger's files often overlap. A reading that is already on record keeps its original source file."""
    times = col(ClimateReading.read_at).between(found[0].at, found[-1].at)
    known = {row.read_at for row in reading().find(ClimateReading, col(ClimateReading.workshop) == workshop, times)}
    source = {"source_file": upload.files[0].sha256, "instruments": upload.form.cells(KIND).get("instruments")}
    return [
        Draft(
            KIND,
            {"workshop": workshop, "read_at": at, "temperature_c": temperature, "humidity_pct": humidity}
            | ({} if at in known else source),
        )
        for at, temperature, humidity in found
    ]


def _plot(found: list[Reading]) -> Plot:
    hours = [(each.at - found[0].at).total_seconds() / 3600 for each in found]
    lines = [
        Line(label, [(hour, value) for hour, value in zip(hours, values, strict=True) if value is not None], unit=unit)
        for label, unit, values in (
            (_("Temperature"), "°C", [each.temperature_c for each in found]),
            (_("Relative humidity"), "%", [each.humidity_pct for each in found]),
        )
    ]
    return Plot([line for line in lines if line.points])
