"""The recall list as a table, for the letters and calls to customers."""

from collections.abc import Iterator

from qms.gate.recalls import reasons, recall_list
from qms.storage.read import Reader

COLUMNS = ["hull", "type", "cin", "customer", "released_on", "left_on", "nonconformities", "why"]


def recall_rows(book: Reader) -> Iterator[list[object]]:
    """The header, then each hull."""
    yield [*COLUMNS]
    for standing in recall_list(book):
        release, departure, why = standing.release, standing.departure, reasons(standing)
        yield [
            standing.state.key,
            standing.state.type,
            release.cin if release else None,
            standing.customer,
            book.calendar.day(release.released_at) if release else None,
            departure.left_on if departure else None,
            "; ".join(reason.nonconformity for reason in why if reason.nonconformity),
            "\n".join(reason.text.english for reason in why),
        ]
