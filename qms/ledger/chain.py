"""Checks a run of entries against their hashes, wherever they were read from."""

from collections.abc import Iterable, Iterator

from qms.ledger.entries import GENESIS, Entry, chained, header_of, sha256


def faults(entries: Iterable[Entry], before: Entry | None = None) -> Iterator[str]:
    """Names each place where the chain is broken, from its start or from the entry `before`.

    An entry whose `content` is `None` is checked by its hashes alone.
    """
    number, previous = (before.number, before.hash) if before else (0, GENESIS)
    for entry in entries:
        if entry.number != number + 1:
            yield f"{_location(entry)} follows entry {number}: entries are missing or out of order"
        elif sha256(chained(header_of(entry), entry.content_hash, previous)) != entry.hash:
            yield f"{_location(entry)} does not match its hash: it or the entry before it was changed"
        if entry.content is not None and sha256(entry.content) != entry.content_hash:
            yield f"{_location(entry)} has a content that was changed"
        number, previous = entry.number, entry.hash


def _location(entry: Entry) -> str:
    return f"ledger entry {entry.number} ({entry.kind} {entry.key})"
