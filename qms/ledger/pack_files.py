"""The files of an audit pack, and its signed manifest. docs/seals.md gives the format."""

import hashlib
import io
import re
import time
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple, cast

from qms.core.errors import Refused
from qms.core.text import _
from qms.ledger.signing import Signer

FORMAT = 1
MANIFEST, SIGNATURE = "manifest.sha256", "manifest.sig"
SEAL, ABOUT = "seal.txt", "pack.json"
CHAIN, CONTENTS = "ledger/chain.jsonl", "ledger/contents.tsv"
REPORT, WORKBOOK = "report.pdf", "records.xlsx"
# A pack comes from outside, so nothing in it is read into memory without a bound.
LONGEST_BYTES = 64 * 1024**2
_LINE = re.compile(r"([0-9a-f]{64})  (.+)")


class PackWriter:
    """Writes files into a zip, and hashes each on its way in."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._digests: dict[str, str] = {}

    @contextmanager
    def opened(self, name: str) -> Iterator[Callable[[bytes], None]]:
        digest = hashlib.sha256()
        info = zipfile.ZipInfo(name, time.localtime()[:6])
        info.compress_type = self._archive.compression
        with self._archive.open(info, "w", force_zip64=True) as file:

            def write(content: bytes) -> None:
                digest.update(content)
                file.write(content)

            yield write
        self._digests[name] = digest.hexdigest()

    def add(self, name: str, content: bytes) -> None:
        self._archive.writestr(name, content)
        self._digests[name] = hashlib.sha256(content).hexdigest()

    def sign(self, signer: Signer) -> None:
        manifest = "".join(f"{digest}  {name}\n" for name, digest in sorted(self._digests.items())).encode()
        self._archive.writestr(MANIFEST, manifest)
        self._archive.writestr(SIGNATURE, signer.sign(manifest))


class Files(NamedTuple):
    """A pack, zipped or unpacked."""

    names: list[str]
    open: Callable[[str], IO[bytes]]

    def read(self, name: str) -> bytes:
        with self.open(name) as file:
            return file.read(LONGEST_BYTES)

    def lines(self, name: str) -> Iterator[bytes]:
        with self.open(name) as file:
            while line := file.readline(LONGEST_BYTES):
                yield line.removesuffix(b"\n")

    def digest(self, name: str) -> str:
        with self.open(name) as file:
            return hashlib.file_digest(cast(io.BufferedIOBase, file), "sha256").hexdigest()


@contextmanager
def opened_pack(path: Path) -> Iterator[Files]:
    if path.is_dir():
        names = [file.relative_to(path).as_posix() for file in sorted(path.rglob("*")) if file.is_file()]
        yield Files(names, lambda name: (path / name).open("rb"))
        return
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise Refused(_("{name} is not an audit pack: it is no zip file, or is cut short", name=path.name)) from None
    with archive:
        yield Files([info.filename for info in archive.infolist() if info.file_size or not info.is_dir()], archive.open)


def listed(manifest: bytes) -> dict[str, str]:
    """Each file's SHA-256, by name."""
    matches = [_LINE.fullmatch(line) for line in manifest.decode().removesuffix("\n").split("\n")]
    digests = {match[2]: match[1] for match in matches if match}
    if len(digests) != len(matches):
        raise ValueError(f"{MANIFEST} has a line that is repeated, or is not a hash and a name")
    return digests


def file_faults(files: Files, digests: dict[str, str]) -> Iterator[str]:
    counted = Counter(files.names)
    yield from (f"file {name} is in the manifest, but was removed" for name in digests if name not in counted)
    for name, copies in counted.items():
        if copies > 1:
            yield f"file {name} is in the pack {copies} times"
        elif name in digests:
            if files.digest(name) != digests[name]:
                yield f"file {name} was changed"
        elif name not in (MANIFEST, SIGNATURE):
            yield f"file {name!r} was added: it is not in the manifest"
