"""An oven trace on a recent hull of M1, which agrees with that hull's moulding record, and the oven's API token."""

from qms.core.roles import Role
from qms.storage.attachments import attach
from qms.storage.write import WriteTransaction
from qms.subjects.accounts.tokens import issue
from qms.subjects.moulding.records import Moulding, Trace
from seeds.demo.ovens import CHANNELS, trace_file
from seeds.demo.story import Story

HULL = "M1-0238"


def tell(story: Story) -> None:
    story.act(1, Role.BUILDER, _attach)
    token = {"name": "Oven 1", "account": Role.BUILDER.value, "role": Role.BUILDER.value}
    story.act(1, Role.BUILDER, lambda tx: issue(tx, Role.BUILDER.value, token))


def _attach(tx: WriteTransaction) -> None:
    moulding = tx.get_or_raise(Moulding, HULL)
    start = moulding.moulded_at.astimezone(tx.calendar.zone)
    digest = attach(tx, f"oven-{HULL}.csv", trace_file(moulding, start))
    tx.put(Trace, hull=HULL, source_file=digest, **{f"channel_{point}": name for point, name in CHANNELS.items()})
