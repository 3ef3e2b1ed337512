"""Judges polyethylene deliveries."""

from collections.abc import Collection, Iterator

import sqlalchemy as sa
from sqlmodel import col

from qms.records.materials import POLYETHYLENE, Lot, Material
from qms.rules import lots
from qms.yard.judging import Judge, Judged, own, through
from qms.yard.reader import Reader


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for lot in book.by_key(Lot, keys).values():
        material, rules, day = book.every(Material)[lot.material], book.rules, lot.received_on
        if material.kind not in POLYETHYLENE:
            continue
        polymer, stated = material.polymer, material.melt_index_g10min
        checks = [
            lots.polymer(rules("lot.polymer", day), polymer),
            lots.density(rules("lot.density", day), polymer, lot.density_g_cm3),
            lots.melt_index(rules("lot.melt-index", day), polymer, lot.melt_index_g10min, stated),
            lots.pigment(rules("lot.pigment", day), lot.pigment_pct),
            lots.certificate(rules("lot.certificate", day), lot.certificate),
            lots.sample(rules("lot.sample", day), lot.sample_kept),
            lots.approval(
                rules("lot.approval", day), lot.material, day, material.approved_from, material.approved_until
            ),
        ]
        yield Judged(lot.key, checks)


LOTS = Judge("lot", "lots", _run, sa.select(col(Lot.key)), {Lot: own(), Material: through(Lot, "material")})
