import sys
from pathlib import Path

import click

from cli.options import data_option, operator, the_yard


@click.command("export")
@data_option
@click.argument("kind", required=False)
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="Write to this .csv or .xlsx file.")
@click.option("--template", is_flag=True, help="Give the kind's columns to fill in, without its records.")
def command(kind: str | None, out: Path | None, template: bool) -> None:
    """Print every record of a kind as CSV. Without KIND, write the whole yard to a workbook."""
    from qms.reports.exports import table_rows, write_csv
    from qms.reports.saving import saved_whole
    from qms.reports.workbook import write_workbook
    from qms.reports.yard_workbook import template_sheets, yard_sheets
    from qms.storage.kinds import kind_named

    suffix = out.suffix.lower() if out else ".csv"
    if suffix not in (".csv", ".xlsx"):
        raise click.UsageError("--out takes a file that ends in .csv or .xlsx")
    if kind is None and (template or suffix != ".xlsx"):
        raise click.UsageError("Name a KIND, or give --out FILE.xlsx for the whole yard")
    chosen = kind_named(kind) if kind else None
    with the_yard().read() as tx:
        if chosen is None:
            sheets = yard_sheets(tx, operator())
        else:
            sheets = template_sheets(tx, chosen) if template else iter([(chosen.name, table_rows(tx, chosen))])
        if out is None:
            write_csv(next(sheets)[1], sys.stdout)
            return
        with saved_whole(out) as draft:
            if suffix == ".csv":
                with draft.open("w", encoding="utf-8-sig", newline="") as text:
                    write_csv(next(sheets)[1], text)
            else:
                with draft.open("wb") as file:
                    write_workbook(file, sheets)
