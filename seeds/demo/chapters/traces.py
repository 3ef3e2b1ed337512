"""An oven trace on a recent hull of M1, which agrees with that hull's moulding record, and the oven's API token."""

from qms.core.roles import Role
from qms.storage.attachments import attach
from qms.storage.write import Book
from qms.subjects.accounts.tokens import issue
from qms.subjects.moulding.records import Moulding, Trace
from seeds.demo.ovens import CHANNELS, trace_file
from seeds.demo.story import Story

HULL = "M1-0238"


def tell(story: Story) -> None:
    story.act(1, Role.BUILDER, _attach)
    token = {"name": "Oven 1", "account": Role.BUILDER.value, "role": Role.BUILDER.value}
    story.act(1, Role.BUILDER, lambda book: issue(book, Role.BUILDER.value, token))


def _attach(book: Book) -> None:
    moulding = book.need(Moulding, HULL)
    start = moulding.moulded_at.astimezone(book.calendar.zone)
    digest = attach(book, f"oven-{HULL}.csv", trace_file(moulding, start))
    book.put(Trace, hull=HULL, source_file=digest, **{f"channel_{point}": name for point, name in CHANNELS.items()})
