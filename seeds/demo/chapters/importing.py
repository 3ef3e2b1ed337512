"""Headings of the yard's old moulding sheets, as they were matched when those were brought in."""

from qms.core.roles import Role
from qms.intake.records import LEFT_OUT, ColumnMatch
from seeds.demo.story import BEGINNING, Story


def tell(story: Story) -> None:
    for heading, field in {"serbuk (kg)": "powder_kg", "suhu oven": "temp_oven_c", "shift": LEFT_OUT}.items():
        story.enter(BEGINNING, Role.QA, ColumnMatch, kind="mouldings", heading=heading, field=field)
