"""A share of a long check, so that several processes can do it between them."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# The errors that reading a damaged or edited value can raise.
UNREADABLE = (ValueError, TypeError, ArithmeticError, AttributeError, LookupError)


class Share(NamedTuple):
    """Share 0 also does the parts that are not worth dividing."""

    number: int = 0
    among: int = 1

    def of(self, pieces: Iterable[T]) -> Iterator[T]:
        """Every process must see the same pieces in the same order."""
        return islice(pieces, self.number, None, self.among)


WHOLE = Share()
