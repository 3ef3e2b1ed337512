"""Checks an audit pack by itself: no yard and no network."""

import json
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from qms.core.errors import Refused
from qms.ledger import chain, restores
from qms.ledger import pack_files as pack
from qms.ledger.entries import GENESIS, Action, Entry, sha256
from qms.ledger.seals import Seal, broken, parse_seal
from qms.ledger.signing import is_signed
from qms.rows import row_type

MOST_FAULTS = 200
_NEEDED = (pack.MANIFEST, pack.SIGNATURE, pack.SEAL, pack.ABOUT, pack.CHAIN, pack.CONTENTS, pack.REPORT, pack.WORKBOOK)
_DAMAGED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, OSError)
_MALFORMED = (ValueError, TypeError, LookupError)


@dataclass
class Checked:
    faults: list[str] = field(default_factory=list)
    seal: Seal | None = None
    """The pack's own seal, once its signature is known to be good."""
    about: dict[str, Any] = field(default_factory=dict)
    files: int = 0
    contents: int = 0


def check_pack(path: Path, earlier: Seal | None = None) -> Checked:
    checked = Checked()
    with pack.opened_pack(path) as files:
        try:
            for fault in islice(_faults(files, earlier, checked), MOST_FAULTS):
                checked.faults.append(fault)
        except Refused as error:
            checked.faults.append(str(error))
        except (*_DAMAGED, *_MALFORMED) as error:
            checked.faults.append(f"the pack is damaged: {error}")
    return checked


def _faults(files: pack.Files, earlier: Seal | None, checked: Checked) -> Iterator[str]:
    if absent := [name for name in _NEEDED if name not in files.names]:
        yield from (f"file {name} is missing: every audit pack has it" for name in absent)
        return
    seal = checked.seal = parse_seal(files.read(pack.SEAL), pack.SEAL)
    manifest = files.read(pack.MANIFEST)
    if not is_signed(seal.public_key, files.read(pack.SIGNATURE), manifest):
        yield f"the signature in {pack.SIGNATURE} does not match {pack.MANIFEST}: one of them was changed"
    digests = pack.listed(manifest)
    checked.files = len(digests)
    yield from pack.file_faults(files, digests)
    checked.about = dict(json.loads(files.read(pack.ABOUT)))
    if checked.about["format"] != pack.FORMAT:
        yield "the pack has a format that this Hullbook cannot read"
        return
    walk = _Walk(files, checked, set(digests.values()), earlier.entries if earlier else 0)
    yield from chain.faults(walk.entries())
    yield from walk.omissions()
    if (walk.length, walk.head) != (seal.entries, seal.head):
        yield f"the ledger does not end as {pack.SEAL} says: its last entries were changed, dropped or added"
    if earlier is not None:
        found = broken(earlier, walk.length, walk.hash_then, seal.public_key)
        yield from restores.explained(earlier, found, seal.public_key, walk.restores)


class _Walk:
    """Reads the chain and the contents together, and notes anything that is missing from the pack."""

    def __init__(self, files: pack.Files, checked: Checked, digests: set[str], sealed: int) -> None:
        self._files, self._checked, self._digests, self._sealed = files, checked, digests, sealed
        self.length, self.head = 0, GENESIS
        self.hash_then: str | None = None
        self.restores: list[Entry] = []
        self._carried: set[tuple[str, str]] = set()
        self._left_out: dict[tuple[str, str], int] = {}
        self._rulebooks: dict[str, str | None] = {}
        self._faults: list[str] = []

    def entries(self) -> Iterator[Entry]:
        contents = (line.decode().split("\t", 1) for line in self._files.lines(pack.CONTENTS))
        waiting = next(contents, None)
        for line in map(bytes.decode, self._files.lines(pack.CHAIN)):
            *header, content_hash, _previous = json.loads(line)
            content = None
            if waiting is not None and waiting[0] == str(header[0]):
                content, waiting = waiting[1], next(contents, None)
            self.length, self.head = self.length + 1, sha256(line)
            if self.length == self._sealed:
                self.hash_then = self.head
            entry = row_type(Entry)(*header, content, content_hash, self.head)
            yield entry
            self._note(entry)
        if waiting is not None:
            self._faults.append(f"{pack.CONTENTS} has a content that is out of order or belongs to no entry")

    def _note(self, entry: Entry) -> None:
        about, record = self._checked.about, (entry.kind, entry.key)
        if entry.kind == restores.KIND:
            self.restores.append(entry)
        if entry.content is None:
            self._left_out.setdefault(record, entry.number)
            in_period = about["starts_at"] <= entry.at < about["ends_before"]
            if in_period and entry.action in (Action.CORRECT, Action.VOID) and entry.kind not in about["withheld"]:
                self._faults.append(f"ledger entry {entry.number} changed a record in the period, but has no content")
            return
        self._checked.contents += 1
        self._carried.add(record)
        if entry.kind == "attachments" and entry.key not in self._digests:
            self._faults.append(f"the attachment {entry.key} of ledger entry {entry.number} is missing or was changed")
        if entry.kind == "rulebooks":
            source = json.loads(entry.content)["source"]
            self._rulebooks[entry.key] = None if entry.action == Action.VOID else sha256(source)

    def omissions(self) -> Iterator[str]:
        yield from self._faults
        for kind, key in sorted(self._carried & self._left_out.keys()):
            yield f"{kind} {key} is in the pack, but the content of its entry {self._left_out[kind, key]} was left out"
        for key, digest in self._rulebooks.items():
            if digest is not None and digest not in self._digests:
                yield f"the rulebook {key} is missing, or is not as the ledger has it"
