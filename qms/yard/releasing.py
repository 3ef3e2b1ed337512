"""The release gate. It runs under the yard's write lock, so nothing can change between the check and the signature."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from qms.errors import Problem, Refused
from qms.records.derived import STATUS_NAMES, Status
from qms.records.releases import MEANING, Departure, Release
from qms.records.roles import QA
from qms.records.values import CLOCK_SKEW
from qms.rules import craft_numbers
from qms.text import _, some
from qms.yard.book import Book
from qms.yard.freezing import freeze
from qms.yard.settling import settle
from qms.yard.staleness import require_seen
from qms.yard.standing import Standing, standings


def release(
    book: Book,
    hulls: Collection[str],
    customer: str,
    *,
    cins: Mapping[str, str] | None = None,
    left_on: date | str | None = None,
) -> None:
    """Signs for all of these hulls or none. The caller has checked the signer's password."""
    book.actor.require(QA)
    settle(book)
    hulls = list(dict.fromkeys(hulls))
    found = standings(book, hulls)
    require_seen(book, {subject for each in found.values() for subject in each.subjects})
    if problems := list(_not_ready(hulls, found)):
        raise Refused(problems)
    if not customer.strip():
        raise Refused(_("The customer is needed"), "customer")
    if early := [hull for hull in hulls if found[hull].state.built_at > book.now + CLOCK_SKEW]:
        raise Refused(_("{hulls} cannot be released before being built. Check the time of building", hulls=some(early)))
    frozen = freeze(book, found)
    signed = {"released_at": book.now, "signed_by": book.actor.name, "meaning": MEANING.english, "customer": customer}
    numbers = {hull: craft_numbers.tidy(number) for hull, number in (cins or {}).items()}
    book.put_many(Release, ({"hull": h, "cin": numbers.get(h), **frozen[h], **signed} for h in hulls))
    if left_on:
        book.put_many(Departure, ({"hull": hull, "left_on": left_on} for hull in hulls if not found[hull].departure))


def _not_ready(hulls: list[str], found: Mapping[str, Standing]) -> Iterator[Problem]:
    if not hulls:
        yield Problem(_("Choose the hulls to release"), "hulls")
    for hull in hulls:
        if hull not in found:
            yield Problem(_("Hull “{number}” is not on record", number=hull), "hulls")
        elif (status := found[hull].status) is not Status.READY:
            yield Problem(
                _("{hull} cannot be released. Its status is: {status}", hull=hull, status=STATUS_NAMES[status]), "hulls"
            )


def amend(book: Book, hull: str, customer: str, cin: str, reason: str) -> None:
    """Corrects the customer or the craft number. The signature and its checks stay as they are."""
    book.actor.require(QA)
    erase = ["cin"] if book.need(Release, hull).cin and not cin.strip() else []
    book.put(Release, reason, erase=erase, hull=hull, customer=customer, cin=craft_numbers.tidy(cin))


def take_back(book: Book, hull: str, reason: str) -> None:
    """Voids the release of a hull that is still in the yard."""
    book.void(Release, [hull], reason)
