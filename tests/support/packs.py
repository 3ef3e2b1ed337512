"""Makes, reads and forges audit packs."""

import io
import json
import zipfile
from datetime import date
from functools import cached_property

from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from qms.ledger import pack_files
from qms.ledger.entries import GENESIS, canonical, sha256
from qms.ledger.seals import make_seal
from qms.reports.pack.building import build_pack
from qms.subjects.audits.sealing import signer_of

YEAR = date(2026, 1, 1), date(2026, 12, 31)
MARCH = date(2026, 3, 1), date(2026, 3, 31)
ODD_NAMES = ["Åsa Müller", "王伟", "Crew 🚤", "<script>alert(1)</script>", "=1+1", '#panic("x") *b* $']


def pdf_text(content):
    """With all white space taken out, since a line may break anywhere."""
    return squeezed("".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages))


def squeezed(text):
    return "".join(text.split())


class Pack:
    """A pack's files by name, to read or to tamper with."""

    def __init__(self, bench, days=YEAR):
        self.path = bench.folder.parent / "pack.zip"
        with bench.yard.read() as tx:
            self.seal, self.signer = build_pack(tx, *days, self.path).seal, signer_of(tx)
        with zipfile.ZipFile(self.path) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}

    @cached_property
    def report(self):
        return pdf_text(self.files[pack_files.REPORT])

    def sheet(self, name):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(self.files[pack_files.WORKBOOK]))
        if name not in workbook.sheet_names:
            return []
        header, *rows = workbook.get_sheet_by_name(name).to_python()
        return [dict(zip(header, row, strict=True)) for row in rows]

    def column(self, sheet, name):
        return [row[name] for row in self.sheet(sheet)]

    def lines(self, name):
        return self.files[name].decode().split("\n")[:-1]

    def set_lines(self, name, lines):
        self.files[name] = "".join(f"{line}\n" for line in lines).encode()

    def rechain(self, signer=None):
        """Makes every hash agree with the contents again, and seals the result: all that a forger with a key can do."""
        contents = dict(line.split("\t", 1) for line in self.lines(pack_files.CONTENTS))
        previous, lines = GENESIS, []
        for *header, content_hash, _previous in map(json.loads, self.lines(pack_files.CHAIN)):
            content = contents.get(str(header[0]))
            lines.append(canonical([*header, sha256(content) if content else content_hash, previous]))
            previous = sha256(lines[-1])
        self.set_lines(pack_files.CHAIN, lines)
        seal = make_seal(signer or self.signer, self.seal.yard, self.seal.sealed_at, len(lines), previous)
        self.files[pack_files.SEAL] = seal.file

    def saved(self, path, signer=None):
        """With a signer, the manifest is made afresh."""
        with zipfile.ZipFile(path, "w") as archive:
            writer = pack_files.PackWriter(archive)
            for name, content in self.files.items():
                if not signer or name not in (pack_files.MANIFEST, pack_files.SIGNATURE):
                    writer.add(name, content)
            if signer:
                writer.sign(signer)
        return path
