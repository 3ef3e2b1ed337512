from collections.abc import Collection, Iterator

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import Check, Limits, measured
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.gate.judging import Judge, JudgeResult, watch_column
from qms.register.standards import exempt_from
from qms.storage.derived import HullState
from qms.storage.read import ReadTransaction
from qms.storage.settings import requirement

from .records import KeelBoltCheck

REQUIRED = requirement("keel-bolts")


def _judge(tx: ReadTransaction, hulls: Collection[str]) -> Iterator[JudgeResult]:
    laminated = [hull for hull in tx.by_key(HullState, hulls).values() if hull.process == LAMINATED]
    checks, older = tx.by_key(KeelBoltCheck, hulls), exempt_from(tx, REQUIRED, laminated)
    for hull in laminated:
        if (check := checks.get(hull.key)) or hull.key not in older:
            rule = tx.rules("keel.bolt-torque", hull.built_on)
            torque = measured(_("Torque"), check.torque_nm if check else None, Limits(low=rule["min_nm"]), "N m")
            yield JudgeResult(hull.key, [Check(rule, [torque])])


KEEL_BOLTS = Judge(
    "keel-bolts",
    "hulls",
    _judge,
    all_keys_query=sa.select(col(HullState.key)),
    watches={HullState: watch_column(), KeelBoltCheck: watch_column("hull")},
    evidence=(KeelBoltCheck,),
)
