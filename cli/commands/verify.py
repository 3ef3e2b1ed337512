from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cli.options import data_folder, data_option, database_url, json_option, the_yard
from cli.output import print_json

if TYPE_CHECKING:
    from qms.ledger.seals import Seal


Outcome = tuple[dict[str, Any], list[str]]
"""The result as JSON, and what to say if it has no faults."""


@click.command("verify")
@data_option
@click.argument("pack", required=False, type=click.Path(path_type=Path))
@click.option("--seal", "seal_file", type=click.Path(path_type=Path), help="A seal kept from an earlier day.")
@json_option
def command(pack: Path | None, seal_file: Path | None, as_json: bool) -> None:
    """Check the yard's ledger and tables, or an audit pack.

    PACK is a zip, or the folder that it was unpacked to. Checking it needs no yard and no network.
    """
    from qms.ledger.seals import read_seal

    seal = read_seal(seal_file) if seal_file else None
    result, lines = _check_pack(pack, seal) if pack else _check_yard(seal)
    if as_json:
        print_json({"ok": not result["faults"], **result, "sealed_entries": seal.entries if seal else None})
    if result["faults"]:
        raise click.ClickException("\n".join(["Verification failed.", *result["faults"]]))
    if seal:
        lines.append(f"The first {seal.entries} entries are exactly those sealed at {seal.sealed_at}.")
    elif pack:
        lines.append("Anyone can sign a pack: compare the fingerprint with the yard's, or give --seal.")
    if not as_json:
        click.echo("\n".join([*lines, f"Head: {result['head']}", f"Key fingerprint: {result['fingerprint']}"]))


def _check_yard(seal: "Seal | None") -> Outcome:
    from cli.second_core import shared_faults
    from qms.ledger.pack_check import MOST_FAULTS
    from qms.ledger.signing import fingerprint
    from qms.storage.appender import head
    from qms.subjects.audits.sealing import faults_against, signer_of

    with the_yard().read() as tx:
        entries, last = head(tx.connection)
        against_seal = faults_against(tx, seal) if seal else ()
        found = list(islice(chain(against_seal, shared_faults(tx, data_folder(), database_url())), MOST_FAULTS))
        key = fingerprint(signer_of(tx).public_key)
    result = {"entries": entries, "head": last, "fingerprint": key, "faults": found}
    return result, [f"The ledger's {entries} entries are unbroken, and every table agrees with them."]


def _check_pack(pack: Path, seal: "Seal | None") -> Outcome:
    from qms.ledger.pack_check import check_pack

    checked = check_pack(pack, seal)
    own, first, last = checked.seal, checked.about.get("from"), checked.about.get("to")
    result = {name: getattr(own, name, None) for name in ("yard", "sealed_at", "entries", "head", "fingerprint")}
    lines = [
        f"Audit pack of {result['yard']}, {first} to {last}, signed at {result['sealed_at']}.",
        f"Its {checked.files} files are as signed.",
        f"The ledger's {result['entries']} entries are unbroken, and the {checked.contents} contents carried match.",
    ]
    if withheld := checked.about.get("withheld"):
        lines.append(f"Kinds whose contents are withheld: {withheld}")
    return result | {"from": first, "to": last, "files": checked.files, "faults": checked.faults}, lines
