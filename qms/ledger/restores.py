"""Why a seal no longer matches a ledger that went back to a backup."""

from collections.abc import Iterable, Iterator

from qms.ledger.entries import Action, Entry
from qms.ledger.seals import Seal

KIND = "restores"


def explained(seal: Seal, faults: Iterable[str], public_key: bytes, restores: Iterable[Entry]) -> Iterator[str]:
    """The faults, and each restore since the seal that dropped sealed entries. It excuses none of them."""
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
