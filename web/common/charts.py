"""Geometry for charts. They are drawn on the server as SVG, so that they print and each point can be a link."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from itertools import groupby
from typing import NamedTuple

from markupsafe import Markup

from qms.core.checks import Limits
from qms.core.paths import record_path
from qms.core.scales import Scale
from qms.subjects.moulding.control_charts import Series

LEFT, RIGHT, TOP, BOTTOM = 44, 706, 10, 290
Points = Sequence[tuple[float, Decimal]]


def chart_point(x: float, y: float, tone: str, url: str, label: str) -> Markup:
    """A circle conforms, a diamond signals and a square fails. A page has hundreds, too many for a macro."""
    shape = f'<circle cx="{x}" cy="{y}" r="3"/>'
    if tone:
        turned = f' transform="rotate(45 {x} {y})"' if tone == "signal" else ""
        shape = f'<rect class="{tone}" x="{x - 4.5:.1f}" y="{y - 4.5:.1f}" width="9" height="9"{turned}/>'
    label, stop = escape(label), 0 if tone else -1
    return Markup(f'<a href="{escape(url)}" tabindex="{stop}" aria-label="{label}"><title>{label}</title>{shape}</a>')


def polyline(x: Scale, y: Scale, values: Iterable[float], first: int = 0) -> Markup:
    points = " ".join(f"{x(at)},{y(value)}" for at, value in enumerate(values, first))
    return Markup(f'<polyline class="trace" points="{points}"/>')


def series_points(series: Series, x: Scale, y: Scale) -> Markup:
    signalled, band, points = {signal.at for signal in series.signals}, series.band, []
    for at, (hull, value) in enumerate(zip(series.hulls, series.values, strict=True)):
        tone = "fail" if not band.limits.hold(value) else "signal" if at in signalled else ""
        label = f"{hull.key}: {value:f} {band.unit}"
        points.append(chart_point(x(at), y(float(value)), tone, record_path("hulls", hull.key), label))
    return Markup("".join(points))


class Line(NamedTuple):
    name: object
    points: Points
    band: Limits | None = None
    unit: str = "°C"

    @property
    def low(self) -> Decimal:
        return min(value for _at, value in self.points)

    @property
    def high(self) -> Decimal:
        return max(value for _at, value in self.points)


@dataclass
class Plot:
    lines: list[Line]

    def __post_init__(self) -> None:
        edges = [edge for line in self.lines for edge in (line.low, line.high, *(line.band or ())) if edge is not None]
        self.x = Scale.rounded([line.points[end][0] for line in self.lines for end in (0, -1)], LEFT, RIGHT)
        self.y = Scale.rounded(map(float, edges), BOTTOM, TOP)

    def path(self, line: Line) -> str:
        """Each column of pixels keeps its lowest and highest reading, so that no spike is lost."""
        kept = []
        for _column, group in groupby(line.points, key=lambda point: int(self.x(point[0]))):
            points = list(group)
            kept += sorted({min(points, key=lambda point: point[1]), max(points, key=lambda point: point[1])})
        return " ".join(f"{self.x(at)},{self.y(value)}" for at, value in kept)
