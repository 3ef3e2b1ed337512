"""Writes the pack, from one snapshot of the yard and without its write lock."""

import hashlib
import io
import json
import zipfile
from collections.abc import Callable
from datetime import date
from functools import partial
from importlib import metadata, resources
from pathlib import Path
from typing import NamedTuple

from qms.core.text import Text, _
from qms.ledger import pack_files as files
from qms.ledger.entries import sha256, stamp
from qms.ledger.pack_files import PackWriter
from qms.ledger.seals import Seal
from qms.reports.pack.ledger import write_ledger
from qms.reports.pack.period import Period, check_days, withheld_kinds
from qms.reports.pack.report import report
from qms.reports.pack.results import Results
from qms.reports.pack.sheets import sheets
from qms.reports.saving import portable, saved_whole
from qms.reports.workbook import write_workbook
from qms.storage.attachments import content_of
from qms.storage.read import ReadTransaction
from qms.subjects.audits.sealing import refuse_faults, seal_yard, signer_of

Progress = Callable[[Text, int], None]
"""Takes the current step, and the percentage of the whole job that is done."""


class Built(NamedTuple):
    seal: Seal
    hulls: int


def build_pack(
    tx: ReadTransaction, first: date, last: date, target: Path, progress: Progress = lambda *_step: None
) -> Built:
    def step(name: Text, start: int, end: int, share: float = 0) -> None:
        progress(name, round(start + (end - start) * share))

    check_days(first, last)
    with saved_whole(target) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        writer = PackWriter(archive)
        progress(_("Checking the ledger"), 0)
        seal = seal_yard(tx)
        progress(_("Gathering the records"), 5)
        period = Period(tx, first, last)
        write_ledger(writer, period, seal.entries, partial(step, _("Copying the ledger"), 15, 25))
        results = Results(period, partial(step, _("Judging the records"), 25, 45))
        workbook = io.BytesIO()
        write_workbook(workbook, sheets(period, results, partial(step, _("Writing the workbook"), 45, 70)))
        writer.add(files.WORKBOOK, workbook.getvalue())
        progress(_("Setting the report"), 70)
        writer.add(files.REPORT, report(period, results, seal))
        _add_files(writer, period, partial(step, _("Copying the attachments"), 90, 99))
        writer.add(files.SEAL, seal.file)
        writer.add(files.ABOUT, _about(period))
        writer.add("README.txt", (resources.files(__package__) / "README.txt").read_bytes())
        writer.sign(signer_of(tx))
    progress(_("Done"), 100)
    return Built(seal, len(period.hulls))


def _add_files(writer: PackWriter, period: Period, progress: Callable[[float], None]) -> None:
    for rulebook in period.records["rulebooks"]:
        name = f"rulebooks/{portable(rulebook.key)}-{sha256(rulebook.key)[:8]}.toml"
        writer.add(name, rulebook.source.encode())
    attachments = period.records["attachments"]
    for done, attachment in enumerate(attachments):
        progress(done / len(attachments))
        content = content_of(period.tx, attachment.key)
        if hashlib.sha256(content).hexdigest() != attachment.key:
            refuse_faults([f"the file {attachment.name} was changed"])
        writer.add(f"attachments/{attachment.key[:16]}-{portable(attachment.name)}", content)


def _about(period: Period) -> bytes:
    about = {
        "format": files.FORMAT,
        "made_by": f"Hullbook {metadata.version('hullbook')}",
        "yard": period.tx.settings.name,
        "timezone": period.tx.settings.timezone,
        "from": period.first.isoformat(),
        "to": period.last.isoformat(),
        "starts_at": stamp(period.start),
        "ends_before": stamp(period.end),
        "hulls": len(period.hulls),
        "records": {name: len(rows) for name, rows in sorted(period.records.rows.items())},
        "withheld": withheld_kinds(),
    }
    return f"{json.dumps(about, ensure_ascii=False, indent=2)}\n".encode()
