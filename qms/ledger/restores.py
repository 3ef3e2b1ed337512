"""Explains why a seal no longer matches a ledger that was restored from a backup."""

from collections.abc import Iterable, Iterator

from qms.ledger.entries import Action, Entry
from qms.ledger.seals import Seal

KIND = "restores"


def explained(seal: Seal, faults: Iterable[str], public_key: bytes, restores: Iterable[Entry]) -> Iterator[str]:
    """Yields the faults, then each later restore that dropped sealed entries. A restore does not remove a fault."""
    found = list(faults)
    yield from found
    if not found or public_key != seal.public_key:
        return
    for entry in restores:
        if entry.action == Action.ADD and entry.number <= seal.entries and seal.sealed_at <= entry.at:
            yield (
                f"a restore is why: on {entry.at} the yard was restored ({entry.key}) from a backup of "
                f"{entry.number - 1} entries, so the sealed entries after those are not in this ledger"
            )
