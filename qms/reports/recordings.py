"""What an instrument's file holds, as plain data. Its keys are public: other programs rely on them."""

from typing import Any

from qms.intake.instruments.recording import Recording


def summary(recording: Recording) -> dict[str, Any]:
    minutes = recording.minutes()
    return {
        "rows": recording.rows,
        "start": recording.start and recording.start.isoformat(),
        "end": recording.end and recording.end.isoformat(),
        "duration_s": minutes and round(max(minutes) * 60, 3),
        "channels": [
            {"name": each.name, "quantity": each.quantity, "unit": each.unit, "min": each.low, "max": each.high}
            for each in recording.channels
        ],
        "notes": [note.english for note in recording.notes],
    }
