"""A made-up oven controller's file for a moulded hull."""

from datetime import datetime, timedelta
from itertools import pairwise

from qms.subjects.moulding.records import Moulding

CHANNELS = {"oven": "Oven air (°C)", "bow": "Mould bow (°C)", "stern": "Mould stern (°C)", "inside": "Inside air (°C)"}
_ENTERS, _STEPS_A_MINUTE = 2, 10


def trace_file(moulding: Moulding, start: datetime) -> bytes:
    oven, bow, stern = (float((moulding.temperatures or {})[point]) for point in ("oven", "bow", "stern"))
    leaves = _ENTERS + float(moulding.sintering_min or 0)
    peaks = leaves + float(moulding.after_sintering_min or 0)
    ends = peaks + float(moulding.cooling_min or 0)

    def wall(peak: float) -> list[tuple[float, float]]:
        heating = [(0, 34), (_ENTERS, 34), (6, peak - 130), (11, peak - 85), (21, peak - 50), (leaves, peak)]
        return [*heating, (leaves + 3, peak - 30), (peaks, peak - 62), (peaks + 14, 112), (peaks + 24, 96), (ends, 46)]

    # The air inside flattens while the powder melts, and again while it sets.
    melting = [(0, 32), (_ENTERS + 1, 33), (8, 88), (13, 121), (22, 128), (leaves, 188), (peaks - 3, 204)]
    setting = [(peaks - 0.1, 206.4), (peaks, 206.6), (peaks + 5, 182), (peaks + 16, 123), (peaks + 26, 117), (ends, 62)]
    heating = [(0, 31), (_ENTERS - 0.1, 31), (_ENTERS, oven - 70), (4, oven + 3), (6, oven), (leaves, oven)]
    curves = [[*heating, (leaves + 0.1, 70), (peaks, 36), (ends, 30)], wall(bow), wall(stern), melting + setting]
    lines = [f"Hull;{moulding.hull}", "", ";".join(["Time", *CHANNELS.values()])]
    for step in range(round(ends * _STEPS_A_MINUTE) + 1):
        minute = step / _STEPS_A_MINUTE
        values = (f"{_between(curve, minute):.1f}" for curve in curves)
        lines.append(";".join([f"{start + timedelta(minutes=minute):%Y-%m-%d %H:%M:%S}", *values]))
    return "\r\n".join(lines).encode()


def _between(knots: list[tuple[float, float]], minute: float) -> float:
    for (start, first), (end, last) in pairwise(knots):
        if minute <= end:
            return first + (last - first) * (minute - start) / (end - start)
    return knots[-1][1]
