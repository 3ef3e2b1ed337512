"""Raises a nonconformity that no rule has raised."""

from collections.abc import Collection

from qms.errors import Refused
from qms.ordering import natural
from qms.records.derived import HullState
from qms.records.nonconformities import BY_HAND, Hold, Nonconformity
from qms.text import _, some
from qms.yard.book import Book


def raise_by_hand(
    book: Book,
    *,
    title: str,
    description: str,
    hulls: Collection[str] = (),
    photos: Collection[str] = (),
    source: str = BY_HAND,
    against_class: bool | None = None,
) -> Nonconformity:
    """Opens a nonconformity and holds these hulls. `photos` are attachments. The caller checks the role."""
    if unknown := set(hulls) - book.by_key(HullState, hulls).keys():
        raise Refused(_("These hulls are not on record: {hulls}", hulls=some(sorted(unknown))), "hulls")
    said = {"title": title, "description": description, "photos": list(photos), "against_class": against_class}
    raised = book.put(Nonconformity, source=source, opened_at=book.now, **said)
    hold = {"nonconformity": raised.key, "why": raised.title, "placed_at": book.now}
    book.put_many(Hold, ({"hull": hull, **hold} for hull in sorted(set(hulls), key=natural)))
    return raised
