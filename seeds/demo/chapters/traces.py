"""An oven trace on a recent hull of M1, which agrees with that hull's moulding record, and the oven's API token."""

from qms.records.hulls import Moulding
from qms.records.roles import Role
from qms.records.traces import Trace
from qms.yard.attachments import attach
from qms.yard.book import Book
from qms.yard.tokens import issue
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
