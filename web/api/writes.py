"""Runs a write as a form does: only once, and only after its effects on earlier verdicts are confirmed."""

import json
import re
from collections.abc import Callable, Sequence
from typing import Any

from flask import Response, g, request

from qms.core.errors import Refused
from qms.core.text import _
from qms.gate.reviews import finish_write
from qms.intake.records import Receipt
from qms.ledger.entries import canonical, sha256
from qms.reports import summaries
from qms.rows import table_of
from qms.storage.kinds import Kind, kinds
from qms.storage.row_changes import Draft, VerdictChange
from qms.storage.values import Flag, Value, Words
from qms.storage.write import WriteTransaction
from web.api.queries import query
from web.common.context import writing
from web.common.wire import Conflict, answer

OPTIONS: dict[str, Value] = {"dry_run": Flag(), "confirm": Words()}
KEY_PATTERN = r"^[ -~]{1,200}$"
Action = Callable[[WriteTransaction], dict[str, Any]]


def carry_out(action: Action, *, confirm_all: bool = False) -> Response:
    options, key = query(OPTIONS), request.headers.get("Idempotency-Key")
    if key is not None and not re.fullmatch(KEY_PATTERN, key):
        raise Refused(_("An idempotency key is 1 to 200 printable ASCII characters"), "Idempotency-Key")
    dry_run = options.get("dry_run", False)
    digest = None if key is None or dry_run else sha256(canonical(["api", g.token.key, key]))
    asked = sha256(canonical([request.method, request.path, request.get_data().hex()]))
    with writing(dry_run=dry_run) as tx:
        if receipts := tx.where_in(Receipt, "digest", [digest]):
            return _replayed(json.loads(receipts[0].result), asked)
        result = action(tx) | {"stored": not dry_run}
        if not dry_run:
            _require_seen(tx.verdict_changes if confirm_all else tx.backdated, options.get("confirm"))
        status = 201 if result["added"] and not dry_run else 200
        if digest:
            kept = canonical({"asked": asked, "status": status, "body": result})
            tx.connection.execute(table_of(Receipt).insert(), {"digest": digest, "at": tx.now, "result": kept})
    return answer(result, status)


def entering(drafts: Sequence[Draft]) -> Action:
    def enter(tx: WriteTransaction) -> dict[str, Any]:
        saved = tx.enter(drafts)
        finish_write(tx)
        # `tx.enter` returns the keys grouped by kind, but the response keeps the order of the request.
        rank = {kind: index for index, kind in enumerate(kinds().values())}
        order = sorted(range(len(drafts)), key=lambda index: rank[drafts[index].kind])
        keys = dict(zip(order, saved.keys, strict=True))
        written: list[tuple[Kind, str]] = [(draft.kind, keys[index]) for index, draft in enumerate(drafts)]
        counts = {"added": saved.added, "updated": saved.updated, "unchanged": saved.unchanged, "voided": 0}
        return counts | summaries.outcome(tx, written)

    return enter


def _replayed(kept: dict[str, Any], asked: str) -> Response:
    if kept["asked"] != asked:
        raise Conflict(_("This idempotency key was already used for another request"), "key_reused")
    response = answer(kept["body"], kept["status"])
    response.headers["Idempotent-Replayed"] = "true"
    return response


def _require_seen(effects: list[VerdictChange], confirmed: str | None) -> None:
    digest = sha256(canonical([effect[:5] for effect in effects]))
    if effects and confirmed != digest:
        message = _(
            "This changes {count} verdicts. Send it again with ?confirm={code}", count=len(effects), code=digest
        )
        raise Conflict(message, "unconfirmed", confirm=digest, changes=[summaries.verdict_change(e) for e in effects])
