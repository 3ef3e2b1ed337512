"""Builds the demo yard."""

from pathlib import Path

from qms.admin.yards import PRODUCT, create_yard
from qms.core.installed import modules_in
from qms.core.roles import ROLE_NAMES, Role
from qms.gate.yard import Clock, Yard, system_clock
from qms.storage.settings import THE_YARD, Settings
from qms.subjects.accounts.services import add_account
from seeds.demo.story import BEGINNING, PASSWORD, TIMEZONE, YARD, Story


def build_demo(folder: Path, clock: Clock = system_clock) -> Yard:
    story = Story(clock())
    yard = create_yard(folder, YARD, TIMEZONE, clock=lambda: story.time(BEGINNING, 8))
    with yard.write(PRODUCT) as tx:
        tx.put(Settings, yard=THE_YARD, address="1 Made-up Quay")
        for role in Role:
            add_account(tx, {"username": role.value, "name": ROLE_NAMES[role].english, "roles": [role]}, PASSWORD)
    for chapter in modules_in("seeds.demo.chapters"):
        chapter.tell(story)
    story.play(yard)
    yard.clock = clock
    return yard
