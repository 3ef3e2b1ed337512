"""Control charts as SVG. One holds only numbers and dates: users' words stand beside it, as text."""

from collections.abc import Iterable, Iterator

from qms.core.scales import Scale
from qms.reports.pdf.blocks import Block
from qms.subjects.moulding.control_charts import Series

_WIDTH, _HEIGHT = 250, 104
_LEFT, _RIGHT, _TOP, _BOTTOM = 28, 222, 4, 90
_RED, _BLUE, _GREY = "#ad1f1f", "#0b5c8a", "#52616d"


def control_charts(found: Iterable[Series]) -> Block:
    return {"is": "charts", "items": [[f"{each.band.label} ({each.band.unit})", _svg(each)] for each in found]}


def _svg(series: Series) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" fill="none" '
        f'font-family="\'Source Sans 3\'" font-size="7">{"".join(_shapes(series))}</svg>'
    )


def _shapes(series: Series) -> Iterator[str]:
    values, chart = series.floats, series.chart
    limits = [float(limit) for limit in series.band.limits if limit is not None]
    control = [chart.low, chart.mean, chart.high] if chart else []
    x = Scale(-0.5, len(values) - 0.5, _LEFT, _RIGHT)
    y = Scale.around([*values, *limits, *control], _BOTTOM, _TOP)

    def label(across: float, down: float, text: object, anchor: str, colour: str = _GREY) -> str:
        return f'<text x="{across}" y="{down + 2.4}" text-anchor="{anchor}" fill="{colour}">{text}</text>'

    yield f'<path d="M{_LEFT} {_TOP}H{_RIGHT}V{_BOTTOM}H{_LEFT}Z" stroke="#c5d0d8" stroke-width=".5"/>'
    points = " ".join(f"{x(index)},{y(value)}" for index, value in enumerate(values))
    yield f'<polyline points="{points}" stroke="{_BLUE}" stroke-width="{0.5 if len(values) < 200 else 0.2}"/>'
    for limit in limits:
        yield f'<path d="M{_LEFT} {y(limit)}H{_RIGHT}" stroke="{_RED}" stroke-width=".9"/>'
        yield label(_LEFT - 3, y(limit), f"{limit:g}", "end", _RED)
    for index, level in enumerate(control):
        yield f'<path d="M{_LEFT} {y(level)}H{_RIGHT}" stroke="{_GREY}" stroke-width=".5" stroke-dasharray="3 2"/>'
        if index == 1 or abs(y(level) - y(control[1])) > 7:
            yield label(_RIGHT + 3, y(level), f"{level:.2f}", "start")
    signals = {signal.at for signal in series.signals}
    for index, value in enumerate(series.values):
        across, down = x(index), y(values[index])
        if not series.band.limits.hold(value):
            yield f'<path d="M{across - 2.5} {down - 2.5}l5 5m0-5l-5 5" stroke="{_RED}" stroke-width="1.3"/>'
        elif index in signals:
            yield f'<circle cx="{across}" cy="{down}" r="1.4" fill="#fff" stroke="#7a4d00" stroke-width=".7"/>'
        elif len(values) < 70:
            yield f'<circle cx="{across}" cy="{down}" r=".9" fill="{_BLUE}"/>'
    for index in sorted({round(step * (len(values) - 1) / 2) for step in range(3)}):
        yield label(x(index), _BOTTOM + 7, series.hulls[index].built_on, "middle")
