"""The pack's PDF report."""

from collections.abc import Callable, Iterable, Iterator

from qms.core.rulebook import parse
from qms.core.text import Text, _, joined
from qms.ledger.seals import Seal
from qms.reports.pack.period import Period, withheld_kinds
from qms.reports.pack.results import Results
from qms.reports.pack.sections import Source, production, quality, summary, trades
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.pdf.render import document
from qms.storage.kinds import kinds


def _other_records(source: Source) -> Iterator[Block]:
    """Whatever no section has shown, so that a new kind of record is reported without anyone remembering to."""
    for name in kinds():
        if name not in source.shown and name not in ("settings", "rulebooks", "attachments"):
            yield from source.listed(name, most=100)


_SECTIONS: list[tuple[Text, Callable[[Source], Iterable[Block]]]] = [
    (_("Failures and missing evidence"), summary.findings),
    (_("Nonconformities and concessions"), quality.nonconformities),
    (_("Production"), production.production),
    (_("Checks by rule"), summary.checks),
    (_("Process charts"), production.process),
    (_("Lots and materials"), production.lots),
    (_("Cut-ups"), production.cutups),
    (_("Welders and welding"), trades.welding),
    (_("Laminating"), trades.laminating),
    (_("Design changes and tests afloat"), trades.afloat),
    (_("Sampling"), trades.sampling),
    (_("Calibrations"), trades.calibrations),
    (_("Certificates, documents and audits"), trades.certification),
    (_("Corrections"), quality.corrections),
    (_("Other records"), _other_records),
]


def report(period: Period, results: Results, seal: Seal) -> bytes:
    source = Source(period, results)
    parts = [*summary.summary(source), blocks.contents(_("Contents"))]
    for title, section in _SECTIONS:
        parts += [blocks.heading(title), *(list(section(source)) or [blocks.paragraph(_("None in this period."))])]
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
