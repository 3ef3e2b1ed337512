"""Upgrades a yard that an older Hullbook wrote."""

import json
import re
import tomllib
from collections.abc import Callable
from copy import deepcopy
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from migrations import runner
from qms.admin import backup_files, editions
from qms.admin.carry_over import review_unanswered
from qms.admin.rejudging import rejudge
from qms.admin.verify import faults
from qms.core.errors import HullbookError
from qms.core.roles import QA, Actor
from qms.core.rulebook import parse
from qms.core.text import Text, _, abbreviated_list
from qms.gate.recompute import recompute
from qms.register import twins
from qms.register.clock import note_if_behind
from qms.storage import database
from qms.storage.read import ReadTransaction
from qms.storage.settings import AdoptedRulebook, Requirement, requirements
from qms.storage.write import AUTOMATIC, WriteTransaction
from qms.subjects.audits.sealing import chain_faults
from qms.subjects.calibration.records import UNNAMED_INSTRUMENTS
from seeds.rulebooks import standard_rulebooks

UPGRADER = Actor(AUTOMATIC, QA)
"""A new rule may change verdicts on earlier work, and that needs a QA manager's rights."""

_REASON = "An upgrade of Hullbook added rules or limits that this rulebook lacked"
Table = dict[str, Any]


def upgrade(engine: sa.Engine, folder: Path, now: datetime, say: Callable[[Text], object]) -> None:
    """Makes a backup, then upgrades in one transaction. If any step fails, the yard stays as it was."""
    with database.exclusive(engine) as connection:
        if editions.is_current(connection):
            return  # Another server did it while this one waited for the lock.
        target = folder / "backups" / f"before-upgrade-{now:%Y-%m-%d-%H%M%S}.backup"
        say(_("This yard was written by an older Hullbook. Backing it up to {name}, then upgrading it", name=target))
        for each in (folder, target.parent):
            each.mkdir(mode=0o700, parents=True, exist_ok=True)
        with backup_files.drafted(engine, target) as draft:
            with backup_files.opened(draft) as copy:
                _refuse(next(chain_faults(ReadTransaction(copy, now)), None))
            backup_files.keep(draft, target)
        try:
            runner.upgrade(connection)
            tx = bring_up_to_date(connection, now)
        except BaseException:
            # The yard is unchanged. Delete the backup, or a server that keeps restarting would fill the disk.
            target.unlink()
            raise
        waiting = not_adopted(tx)
        connection.commit()
    say(_("The yard is upgraded and verified. Verdicts that changed: {count}", count=len(tx.verdict_changes)))
    if waiting:
        say(
            _(
                "The standard limits of {rules} have changed. They apply once the yard adopts them",
                rules=abbreviated_list(waiting),
            )
        )


def bring_up_to_date(connection: sa.Connection, now: datetime) -> WriteTransaction:
    """Does the steps of an upgrade that come after the schema migrations."""
    tx = WriteTransaction(connection, now, UPGRADER)
    note_if_behind(tx)
    take_in(tx)
    lacking = [name for name in requirements() if name not in tx.every(Requirement)]
    tx.put_many(Requirement, ({"requirement": name, "applies_from": tx.calendar.today} for name in lacking))
    rejudge(tx)
    if UNNAMED_INSTRUMENTS in lacking:
        _leave_first_version(tx)
    _refuse(next(faults(tx), None))
    editions.mark_current(connection)
    return tx


def _leave_first_version(tx: WriteTransaction) -> None:
    review_unanswered(tx)
    recompute(tx)
    twins.find(tx)


def _refuse(fault: str | None) -> None:
    if fault:
        message = _(
            "The upgrade was not done, because {fault}. The Hullbook that wrote the yard still opens it", fault=fault
        )
        raise HullbookError(message)


def take_in(tx: WriteTransaction) -> None:
    """Adds new standard rules and limits to the yard's rulebooks. Limits that the yard already has are kept."""
    stored = tx.every(AdoptedRulebook)
    before = {key: _read(row.source) for key, row in stored.items()}
    after, sources = deepcopy(before), {}
    had = {name for key, row in stored.items() if row.adopted_on is None for name in before[key]["rules"]}
    for source in standard_rulebooks():
        standard = _read(source)
        for key, data in after.items():
            for name in data["rules"].keys() & standard["rules"].keys():
                _fill(data["rules"][name], standard["rules"][name])
                if key == standard["id"] and "reading" in standard["rules"][name]:
                    # `reading` says how the code interprets the clause, so it must change with the code.
                    data["rules"][name]["reading"] = standard["rules"][name]["reading"]
        if lacking := {name: rule for name, rule in standard["rules"].items() if name not in had}:
            key = standard["id"]
            while key in stored and stored[key].adopted_on is not None:
                key += "-standard"
            after.setdefault(key, {**standard, "rules": {}})["rules"] |= lacking
            if after[key] == standard:
                sources[key] = source
    changed = {key: sources.get(key) or _written(data) for key, data in after.items() if data != before.get(key)}
    tx.put_many(AdoptedRulebook, ({"rulebook": key, "source": text} for key, text in changed.items()), _REASON)


def not_adopted(tx: WriteTransaction) -> list[str]:
    """The standard rules whose limits no rulebook of the yard states. They apply once the yard adopts them."""
    own = [parse(row.source).rules for row in tx.every(AdoptedRulebook).values()]
    return [
        name
        for source in standard_rulebooks()
        for name, rule in parse(source).rules.items()
        if not any(name in rules and rules[name].limits == rule.limits for rules in own)
    ]


def _read(source: str) -> Table:
    return tomllib.loads(source, parse_float=Decimal)


def _fill(own: Table, standard: Table) -> None:
    for name, value in standard.items():
        if name not in own and name not in ("reading", "clause"):
            own[name] = value
        elif isinstance(value, dict) and isinstance(own[name], dict):
            _fill(own[name], value)


def _written(data: Table) -> str:
    lines = [_pair(name, value) for name, value in data.items() if name != "rules"]
    for name, rule in data["rules"].items():
        lines += ["", f"[rules.{_toml(name)}]", *(_pair(*pair) for pair in rule.items())]
    return "\n".join(lines)


def _pair(name: str, value: object) -> str:
    return f"{name if re.fullmatch('[A-Za-z0-9_-]+', name) else _toml(name)} = {_toml(value)}"


def _toml(value: object) -> str:
    """Writes a value as TOML, which the standard library cannot do. A number keeps its exact digits."""
    if isinstance(value, dict):
        return f"{{ {', '.join(_pair(*pair) for pair in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
