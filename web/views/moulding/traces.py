"""Oven traces on the pages of their hulls, drawn against the recipe's bands."""

from collections.abc import Mapping

from flask import render_template

from qms.core.errors import Refused
from qms.core.text import Text, _
from qms.intake.instruments.cycles import INSIDE, Curve, curves_of
from qms.intake.instruments.reading import read_recording
from qms.intake.instruments.recording import Answers
from qms.storage.attachments import Attachment, content_of
from qms.storage.derived import HullState
from qms.subjects.moulding.recipes import bands_of, recipe_on
from qms.subjects.moulding.records import Trace
from qms.subjects.moulding.rules import Band, point_label
from web.common.charts import Line, Plot
from web.common.context import reading
from web.common.slots import panel

_MOST_LINES = 8
# A hull's page must stay quick, so a larger file is drawn only on the trace's own page.
_SMALL_BYTES = 500_000


def bands_for(hull: HullState) -> dict[str, Band]:
    """Return the recipe's bands, keyed by the column of the moulding record."""
    recipe = recipe_on(reading(), hull.type, hull.built_on)
    return {band.column: band for band in bands_of(reading(), recipe, hull.built_on).all()} if recipe else {}


def label_of(point: str) -> Text:
    return _("Air inside the mould") if point == INSIDE else point_label(point)


def plot_of(hull: HullState, curves: Mapping[str, Curve], channels: Mapping[str, str]) -> Plot:
    """The measuring points first, in the recipe's order, then as many other channels as can be told apart."""
    bands, lines = bands_for(hull), []
    for point in sorted(channels, key=lambda point: (point != "oven", point == INSIDE, point)):
        if curve := curves.get(channels[point]):
            band, name = (
                bands.get(f"temp_{point}_c"),
                _("{point}: {name}", point=label_of(point), name=channels[point]),
            )
            lines.append(Line(name, curve, band and band.limits))
    others = [Line(name, curve) for name, curve in curves.items() if name not in channels.values()]
    return Plot(lines + others[: max(_MOST_LINES - len(lines), 0)])


def _drawn(trace: Trace, hull: HullState, *, own_page: bool) -> str:
    file, plot, fault = reading().get_or_raise(Attachment, trace.source_file), None, None
    if own_page or file.size <= _SMALL_BYTES:
        answers = Answers(**{name: getattr(trace, name, None) or "" for name in Answers._fields})
        try:
            recording = read_recording(file.name, content_of(reading(), file.key), answers)
            plot = plot_of(hull, curves_of(recording, answers, trace.from_min, trace.to_min), trace.channels or {})
        except Refused as refusal:
            fault = refusal.problems[0].message
    return render_template("moulding/readings_trace_panel.html", trace=trace, file=file, plot=plot, fault=fault)


@panel("hulls", 40, shows=("traces",))
def on_its_hull(hull: HullState) -> str:
    return "".join(_drawn(trace, hull, own_page=False) for trace in reading().where_in(Trace, "hull", [hull.key]))


@panel("traces", 20)
def on_its_own_page(trace: Trace) -> str:
    return _drawn(trace, reading().get_or_raise(HullState, trace.hull), own_page=True)
