"""Builds the demo yard."""

from pathlib import Path

from qms.discovery import modules
from qms.records.roles import ROLE_NAMES, Role
from qms.records.settings import THE_YARD, Settings
from qms.yard.accounts import add_account
from qms.yard.yard import Clock, Yard, system_clock
from seeds.demo.story import BEGINNING, PASSWORD, TIMEZONE, YARD, Story
from seeds.yards import PRODUCT, create_yard


def build_demo(folder: Path, clock: Clock = system_clock) -> Yard:
    story = Story(clock())
    yard = create_yard(folder, YARD, TIMEZONE, clock=lambda: story.time(BEGINNING, 8))
    with yard.write(PRODUCT) as book:
        book.put(Settings, yard=THE_YARD, address="1 Made-up Quay")
        for role in Role:
            add_account(book, {"username": role.value, "name": ROLE_NAMES[role].english, "roles": [role]}, PASSWORD)
    for chapter in modules("seeds.demo.chapters"):
        chapter.tell(story)
    story.play(yard)
    yard.clock = clock
    return yard
