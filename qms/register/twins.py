"""Lists look-alike codes and names at an upgrade. Only a yard from version 0.1.0 can have them."""

import json

import sqlalchemy as sa

from qms.core.roles import QA
from qms.rows import table_of
from qms.storage.codes import by_folded, fields_with_names, is_in_use, names_in_use, space_of
from qms.storage.kinds import kinds
from qms.storage.notes import TWINS, note, set_note
from qms.storage.read import ReadTransaction
from qms.storage.references import model_behind
from qms.storage.write import WriteTransaction


def find(tx: WriteTransaction) -> None:
    found = [(space, same) for space in fields_with_names() for same in names_in_use(tx, space).values()]
    for space in dict.fromkeys(filter(None, map(space_of, kinds().values()))):
        keys = tx.scalars(sa.select(table_of(model_behind(space)).c.key))
        found += [(space, same) for same in by_folded(keys).values()]
    set_note(tx.connection, TWINS, json.dumps([(space, same) for space, same in found if len(same) > 1]))


def remaining(tx: ReadTransaction) -> list[tuple[str, list[str]]]:
    """Each set of look-alikes that is still in use, as (kind or name space, codes)."""
    listed = json.loads(note(tx.connection, TWINS) or "[]")
    left = [(space, [code for code in codes if is_in_use(tx, space, code)]) for space, codes in listed]
    return [(space, codes) for space, codes in left if len(codes) > 1]


def dismiss(tx: WriteTransaction) -> None:
    tx.actor.require(QA)
    set_note(tx.connection, TWINS, "[]")
