"""Files as spreadsheets save them, and a short way to import them."""

import csv
import io
import struct
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from qms.core.errors import Refused
from qms.intake.sheets.entering import enter
from qms.intake.sheets.importing import read_sources
from qms.intake.sheets.options import Options, Source
from tests.support.cast import QA


def load(bench, files, by=QA, **options):
    """Imports text or bytes by file name. Gives what was saved, and the notices."""
    sources = [Source(name, each.encode() if isinstance(each, str) else each) for name, each in files.items()]
    with bench.yard.read() as tx:
        intake = read_sources(tx, by, sources, Options(**options))
    with bench.yard.write(by) as tx:
        return enter(tx, intake), intake.notices


def refusal(bench, files, **options):
    with pytest.raises(Refused) as caught:
        load(bench, files, **options)
    return str(caught.value)


def delimited(rows, delimiter=",", ending="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return text.getvalue()


def xlsx(hidden=(), **sheets):
    """A cell is a value, or a value and its number format."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                for position, cell in enumerate(row):
                    value, shape = cell if isinstance(cell, tuple) else (cell, "General")
                    if str(value).startswith("#"):
                        sheet.write_formula(number, position, "=A0", None, value)
                    else:
                        sheet.write(number, position, value, workbook.add_format({"num_format": shape}))
    return content.getvalue()


def ods(rows, repeated=1):
    """A cell is text, a number, or its type, value and the text that it shows."""

    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        holds, number, shown = value if isinstance(value, tuple) else ("float", value, value)
        attributes = f'office:value-type="{holds}" office:value="{number}"'
        return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"

    start = f'<table:table-row table:number-rows-repeated="{repeated}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        table = f'<office:spreadsheet><table:table table:name="Sheet1">{body}</table:table></office:spreadsheet>'
        document = f"<office:document-content {spaces}><office:body>{table}</office:body></office:document-content>"
        archive.writestr("content.xml", document)
    return content.getvalue()


def xls(rows):
    """One small BIFF8 sheet of text and numbers, in a compound file."""

    def record(code, body=b""):
        return struct.pack("<HH", code, len(body)) + body

    def cell(number, position, value):
        at = struct.pack("<HHH", number, position, 0)
        if isinstance(value, str):
            return record(0x204, at + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, at + struct.pack("<d", value))

    def head(offset):
        begin = record(0x809, struct.pack("<HH12x", 0x600, 5))
        return begin + record(0x85, struct.pack("<IHBB", offset, 0, 6, 0) + b"Sheet1") + record(0xA)

    cells = b"".join(cell(n, position, value) for n, row in enumerate(rows) for position, value in enumerate(row))
    stream = head(len(head(0))) + record(0x809, struct.pack("<HH12x", 0x600, 0x10)) + cells + record(0xA)
    end, free = -2, -1

    def entry(name, kind, child, start, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", title, len(title), kind, 1, free, free, child, start, size)

    header = struct.pack(
        "<8s16x5H6x9i", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0
    )
    chain = struct.pack("<10i", -3, end, *range(3, 10), end).ljust(512, b"\xff")
    directory = (entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 4096)).ljust(512, b"\0")
    return (header + bytes(4)).ljust(512, b"\xff") + chain + directory + stream.ljust(4096, b"\0")
