"""Stops a form from saving or signing over changes that its user has not seen.

Every form sends back the length that the ledger had when its page was shown. That becomes `WriteTransaction.seen`, and
the transaction then refuses to change a record that was written later. A service that signs for something calls
`require_seen`, which refuses if any record behind that thing was written later.
"""

from collections.abc import Collection, Iterable

from qms.core.errors import Problem, Refused
from qms.core.text import _, abbreviated_list
from qms.gate.evidence import Subject
from qms.gate.judging import judges, subject_label
from qms.ledger.entries import Entry
from qms.storage.history import changes_between
from qms.storage.kinds import kinds
from qms.storage.row_changes import versions
from qms.storage.write import WriteTransaction


def require_seen(tx: WriteTransaction, subjects: Collection[Subject], records: Iterable[tuple[str, str]] = ()) -> None:
    """Refuses the write if any of these changed after the user's page was shown.

    `subjects` are judged things, such as a hull and its lots. `records` are other records, by kind and key.
    """
    if tx.seen is None or tx.seen >= tx.start:
        return
    changes, touched = changes_between(tx, tx.seen, tx.start), set[Subject]()
    for kind, own in changes.items():
        touched |= {("hulls", row.hull) for row in versions(own) if kind.hull_field}
        for judge in judges():
            if watch := judge.watches.get(kind.model):
                touched |= {(judge.subject_kind, key) for key in watch(tx, own) if key}
    named = set(records)
    written = {
        (e.kind, e.key)
        for e in tx.where_in(Entry, "key", (key for _kind, key in named))
        if tx.seen < e.number <= tx.start
    }
    if stale := sorted(touched.intersection(subjects) | (written & named)):
        what = abbreviated_list(
            _("{kind} {key}", kind=subject_label(name), key=kinds()[name].caption(key)) for name, key in stale
        )
        message = _("Records changed while this page was open: {what}. Read them again before you save", what=what)
        raise Refused([Problem(message, stale=True)])
