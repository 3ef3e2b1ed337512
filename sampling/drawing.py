"""A random draw that anyone can repeat from its seed."""

from collections.abc import Iterable
from hashlib import sha256
from typing import TypeVar

from sampling.terms import SamplingError

Item = TypeVar("Item")


def ticket(item: object, seed: str) -> str:
    """The item's place in the draw. By hand: `printf '%s' 'SEED:ITEM' | sha256sum`."""
    return sha256(f"{seed}:{item}".encode()).hexdigest()


def draw(items: Iterable[Item], n: int, seed: str) -> list[Item]:
    """The `n` items with the lowest tickets, lowest first; all of them where there are fewer.

    Python promises no stable sequence from `random.sample`, so the draw rests on SHA-256 alone.
    An item is known by `str(item)`, and the order in which they are given plays no part.
    """
    if n < 0:
        raise SamplingError(f"Cannot draw {n} items: the number must be 0 or more.")
    tickets: dict[str, Item] = {}
    for item in items:
        place = ticket(item, seed)
        if place in tickets:
            raise SamplingError(f"{item} is given twice, which would double its chance of being drawn.")
        tickets[place] = item
    return [tickets[place] for place in sorted(tickets)[:n]]
