"""A seal: a signed statement of the ledger's length and head, which the auditor takes away."""

import codecs
from base64 import b64decode, b64encode
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from qms.core.errors import Refused
from qms.core.text import _
from qms.ledger.signing import Signer, fingerprint, is_signed

FORMAT = "1"
_NAMES = ["hullbook-seal", "yard", "sealed-at", "entries", "head", "public-key", "signature"]
LONGEST_BYTES = 8192


class Seal(NamedTuple):
    yard: str
    sealed_at: str
    entries: int
    head: str
    public_key: bytes
    signature: bytes = b""

    @property
    def statement(self) -> bytes:
        """What is signed: every line but the last."""
        values = [FORMAT, self.yard, self.sealed_at, self.entries, self.head, b64encode(self.public_key).decode()]
        return "".join(f"{name}: {value}\n" for name, value in zip(_NAMES, values, strict=False)).encode()

    @property
    def file(self) -> bytes:
        return self.statement + b"signature: " + b64encode(self.signature) + b"\n"

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.public_key)


def make_seal(signer: Signer, yard: str, sealed_at: str, entries: int, head: str) -> Seal:
    seal = Seal(yard, sealed_at, entries, head, signer.public_key)
    return seal._replace(signature=signer.sign(seal.statement))


def parse_seal(content: bytes, name: str) -> Seal:
    """Parses a seal and checks its signature. Accepts the line ends and encodings that mail and editors produce."""
    try:
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        lines = [line.strip() for line in content.decode("utf-16" if wide else "utf-8-sig").splitlines()]
        names, values = zip(*(line.split(": ", 1) for line in lines if line), strict=True)
        if names[0] == _NAMES[0] and values[0] != FORMAT:
            raise Refused(_("{name} is a seal of a format that this Hullbook cannot read", name=name))
        if list(names) != _NAMES or len(content) > LONGEST_BYTES:
            raise ValueError
        _format, yard, sealed_at, entries, head, *encoded = values
        key, signature = (b64decode(text, validate=True) for text in encoded)
        seal = Seal(yard, sealed_at, int(entries), head, key, signature)
    except ValueError:
        message = _("{name} is not a seal, or is damaged. A seal is seven lines of UTF-8 text", name=name)
        raise Refused(message) from None
    # Base64 and numbers can each be written in several ways. Accept only the form that Hullbook writes.
    as_written = [line for line in lines if line] == seal.file.decode().splitlines()
    if not as_written or not is_signed(seal.public_key, seal.signature, seal.statement):
        raise Refused(_("The signature of {name} does not match: the seal was changed", name=name))
    return seal


def read_seal(path: Path) -> Seal:
    with path.open("rb") as file:
        return parse_seal(file.read(LONGEST_BYTES + 2), path.name)


def broken(seal: Seal, length: int, hash_then: str | None, public_key: bytes) -> Iterator[str]:
    """Compares a seal with a ledger. The caller checks the chain. `hash_then` is the hash of the last sealed entry."""
    name = f"the seal of {seal.sealed_at}"
    if length < seal.entries:
        yield (
            f"{name} covers {seal.entries} entries, but this ledger has only {length}: "
            "entries were removed, or this copy is older than the seal"
        )
    elif hash_then != seal.head:
        yield f"the first {seal.entries} entries are not those of {name}: they were rewritten, or are another yard's"
    if public_key != seal.public_key:
        yield f"{name} was signed with the key {seal.fingerprint}, but this ledger's key is {fingerprint(public_key)}"
