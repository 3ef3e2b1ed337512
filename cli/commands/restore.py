import sys
from pathlib import Path

import click

from cli.options import data_folder, data_option, database_url, json_option, operator, the_yard
from cli.output import print_json
from cli.progress import Progress


def _pairs(_ctx: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = {mould.strip(): number.strip() for mould, _sign, number in (each.partition("=") for each in given)}
    if len(pairs) < len(given) or not all(pairs.values()):
        raise click.BadParameter("Write it like M1=M1-0042, once for each mould.")
    return pairs


@click.command("restore")
@data_option
@click.argument("file", type=click.Path(readable=False, path_type=Path))
@click.option(
    "--last-number",
    "last_numbers",
    metavar="MOULD=NUMBER",
    multiple=True,
    callback=_pairs,
    help="The last number that a mould has put on a hull. Give it once for each mould.",
)
@click.option("--no-later-hulls", is_flag=True, help="The other moulds have made no hull since the backup.")
@json_option
def command(file: Path, last_numbers: dict[str, str], no_later_hulls: bool, as_json: bool) -> None:
    """Bring a yard back from a backup, into a new folder or an empty PostgreSQL database.

    Hulls made after the backup carry numbers that it does not know. On a terminal this asks for each mould's last
    one. In a script it asks nothing, and a QA manager can give them on a page.
    """
    from qms.admin.backups import restore

    with Progress() as progress:
        done = restore(
            file,
            data_folder(),
            operator(),
            url=database_url(),
            last_numbers=last_numbers,
            no_later_hulls=no_later_hulls,
            say=progress,
        )
    given = bool(done.numbers_given)
    if not as_json:
        until = f"{done.last_entry_at:%Y-%m-%d %H:%M} UTC"
        click.echo(f"Restored and verified {done.entries} ledger entries, the last made on {until}.")
        click.echo("Enter again what was recorded or changed since then, withdrawn access too.")
        given = given or (not last_numbers and _on_a_terminal() and _ask())
    else:
        print_json({"restore": done.key, "entries": done.entries, "head": done.head, "numbers_given": given})
    if not given:
        click.echo(
            "Each mould's last used number is not yet known, so a number could be given twice. "
            "A QA manager gives them from the day's work, before the next hull is logged.",
            err=True,
        )


def _on_a_terminal() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty()


def _ask() -> bool:
    from qms.admin.restores import give_numbers, latest_restore, on_record
    from qms.core.errors import Refused
    from qms.register.numbering import last_used

    yard = the_yard()
    with yard.read() as tx:
        moulds, done = {mould: last_used(tx, mould) for mould in on_record(tx)}, latest_restore(tx)
    assert done
    while True:
        try:
            typed = {
                mould: click.prompt(f"Last number used by mould {mould}", last or "", show_default=bool(last))
                for mould, last in moulds.items()
            }
            with yard.write(operator()) as tx:
                give_numbers(tx, done, typed, complete=True)
        except Refused as error:
            click.echo("\n".join(str(problem.message) for problem in error.problems), err=True)
        except click.Abort:
            return False
        else:
            return True
