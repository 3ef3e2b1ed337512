"""Seals a yard's ledger, and checks the ledger against an earlier seal."""

from collections.abc import Iterable, Iterator

from sqlmodel import col

from qms.core.errors import HullbookError
from qms.core.text import _
from qms.ledger import chain, restores
from qms.ledger.entries import Entry, stamp
from qms.ledger.seals import Seal, broken, make_seal
from qms.ledger.signing import Signer
from qms.register.clock import require_right_time
from qms.storage.appender import head
from qms.storage.read import ReadTransaction
from qms.subjects.accounts.secrets import SIGNING_KEY, secret


def signer_of(tx: ReadTransaction) -> Signer:
    key = secret(tx, SIGNING_KEY)
    if key is None:
        raise HullbookError(_("This yard's signing key is missing. Restore the yard from a backup"))
    return Signer(key)


def refuse_faults(faults: Iterable[str]) -> None:
    """The yard's key never vouches for records that are known to have been tampered with."""
    for fault in faults:
        raise HullbookError(_("Nothing was signed, because {fault}. Run: hullbook verify", fault=fault))


def chain_faults(tx: ReadTransaction) -> Iterator[str]:
    return chain.faults(tx.stream(Entry, order_by=[col(Entry.number)]))


def seal_yard(tx: ReadTransaction) -> Seal:
    require_right_time(tx)
    refuse_faults(chain_faults(tx))
    return make_seal(signer_of(tx), tx.settings.name, stamp(tx.now), *head(tx.connection))


def faults_against(tx: ReadTransaction, seal: Seal) -> Iterator[str]:
    """Compares the ledger with a seal. This proves nothing unless the caller also checks the chain."""
    length, _hash = head(tx.connection)
    then = tx.where_in(Entry, "number", [seal.entries]) if 0 < seal.entries <= length else []
    key = signer_of(tx).public_key
    found = broken(seal, length, then[0].hash if then else None, key)
    return restores.explained(seal, found, key, tx.where_in(Entry, "kind", [restores.KIND]))
