"""The recall list as a table, for the letters and calls to customers."""

from collections.abc import Iterator

from qms.gate.recalls import reasons, recall_list
from qms.storage.read import ReadTransaction

COLUMNS = ["hull", "type", "cin", "customer", "released_on", "left_on", "nonconformities", "why"]


def recall_rows(tx: ReadTransaction) -> Iterator[list[object]]:
    """The header, then each hull."""
    yield [*COLUMNS]
    for assessment in recall_list(tx):
        release, departure, why = assessment.release, assessment.departure, reasons(assessment)
        yield [
            assessment.state.key,
            assessment.state.type,
            release.cin if release else None,
            assessment.customer,
            tx.calendar.day(release.released_at) if release else None,
            departure.left_on if departure else None,
            "; ".join(reason.nonconformity for reason in why if reason.nonconformity),
            "\n".join(reason.text.english for reason in why),
        ]
