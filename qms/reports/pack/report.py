"""The pack's PDF report."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from qms.core.rulebook import parse
from qms.core.text import Text, _, joined
from qms.ledger.seals import Seal
from qms.reports.pack.period import Period, withheld_kinds
from qms.reports.pack.results import Results
from qms.reports.pack.sections import Source, production, quality, summary, trades
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.pdf.render import document
from qms.storage.attachments import Attachment
from qms.storage.declarations import CERTIFICATION, DESIGNS, LAMINATING, MATERIALS, PRODUCTION, QUALITY, WELDING
from qms.storage.kinds import kind_of, kinds
from qms.storage.settings import AdoptedRulebook, Settings


class Chapter(NamedTuple):
    title: Text
    write: Callable[[Source], Iterable[Block]] = lambda _source: ()
    section: Text | None = None
    """The chapter also lists every kind of this section that no chapter shows in a form of its own."""


def _remaining(source: Source, section: Text | None) -> Iterator[Block]:
    """With no section, all that is left. So a new kind of record is reported without anyone remembering to."""
    for kind in kinds().values():
        if kind.name not in source.shown and (section is None or kind.section is section):
            yield from source.listed(kind.name)


_CHAPTERS = [
    Chapter(_("Failures and missing evidence"), summary.findings),
    Chapter(_("Nonconformities and concessions"), quality.nonconformities),
    Chapter(_("Production"), production.production, PRODUCTION),
    Chapter(_("Checks by rule"), summary.checks),
    Chapter(_("Process charts"), production.process),
    Chapter(_("Lots and materials"), production.lots, MATERIALS),
    Chapter(_("Cut-ups"), production.cutups),
    Chapter(_("Welders and welding"), trades.welding, WELDING),
    Chapter(_("Laminating"), trades.laminating, LAMINATING),
    Chapter(_("Designs and changes"), section=DESIGNS),
    Chapter(_("Tests and checks"), section=QUALITY),
    Chapter(_("Sampling"), trades.sampling),
    Chapter(_("Calibrations"), trades.calibrations),
    Chapter(_("Certificates, documents and audits"), trades.certification, CERTIFICATION),
    Chapter(_("Corrections"), quality.corrections),
    Chapter(_("Other records")),
]


def report(period: Period, results: Results, seal: Seal) -> bytes:
    source = Source(period, results)
    parts = [*summary.summary(source), blocks.contents(_("Contents"))]
    source.shown |= {kind_of(model).name for model in (Settings, AdoptedRulebook, Attachment)}
    written = [list(chapter.write(source)) for chapter in _CHAPTERS]
    for chapter, own in zip(_CHAPTERS, written, strict=True):
        if chapter.section or chapter is _CHAPTERS[-1]:
            own += _remaining(source, chapter.section)
        parts += [blocks.heading(chapter.title), *(own or [blocks.paragraph(_("None in this period."))])]
    days = _("{first} to {last}", first=period.first, last=period.last)
    return document(period.tx, _("Production and quality report"), days, [*parts, *_about(period, seal)])


def _about(period: Period, seal: Seal) -> Iterator[Block]:
    yield blocks.heading(_("Rulebooks, and how to check this pack"))
    books = [(row, parse(row.source)) for row in period.records["rulebooks"]]
    yield blocks.table(
        [_("Rulebook"), _("Title"), _("Applies from"), _("Note")],
        ([row.key, rules.title, row.adopted_on or _("Always"), rules.note] for row, rules in books),
    )
    counts = (f"{kinds()[name].plural} {len(rows)}" for name, rows in period.records.rows.items() if rows)
    lines = [
        (_("Yard"), joined(filter(None, [seal.yard, period.tx.settings.address]), "\n")),
        (_("Records in this pack"), joined(sorted(counts))),
        (
            _("Withheld"),
            joined(kinds()[name].plural for name in withheld_kinds()) if withheld_kinds() else _("Nothing"),
        ),
        (_("Ledger entries"), seal.entries),
        (_("Ledger's head"), seal.head),
        (_("Key fingerprint"), seal.fingerprint),
    ]
    yield blocks.lines(lines)
    yield blocks.paragraph(
        _(
            "“hullbook verify PACK.zip” checks each file, the signature and the ledger's chain, with no yard and no "
            "network. README.txt gives a check with sha256sum and openssl. Keep seal.txt: with it, next year's pack "
            "proves that nothing before it was rewritten. No signature proves that what was entered is true."
        )
    )
