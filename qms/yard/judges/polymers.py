"""Judges whether a hull is made of the polymer that its type was proved in."""

from collections.abc import Collection, Iterator, Sequence

from qms.records.derived import HullState, Link
from qms.records.designs import LAMINATED, HullType, StandardsChange
from qms.records.materials import Lot, Material
from qms.rules import designs
from qms.yard.changes import Change, versions
from qms.yard.facts import design_of, rules_on
from qms.yard.judges.handover import HULLS_OPTED_IN, opts_in, redesigned, restandardised_types
from qms.yard.judging import Judge, Judged, Watch, own
from qms.yard.reader import Reader
from qms.yard.references import fields_naming
from qms.yard.standards import standards_of


def _proved(book: Reader) -> list[str]:
    return [key for key, design in book.every(HullType).items() if design.process != LAMINATED and opts_in(book, key)]


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    proved = {name: design_of(book, name) for name in _proved(book)}
    states = {hull: s for hull, s in book.by_key(HullState, keys if proved else ()).items() if s.type in proved}
    states = {hull: state for hull, state in states.items() if standards_of(state).classed}
    for hull, links in book.grouped(Link, "hull", states, subject_kind="materials").items():
        design = proved[states[hull].type]
        used = {link.subject: book.every(Material)[link.subject].polymer for link in links}
        yield Judged(hull, [designs.polymer(rules_on(book, design["designed_on"]), design, used)])


def _if_any_is_proved(watch: Watch) -> Watch:
    return lambda book, changes: watch(book, changes) if _proved(book) else ()


def _made_from(subject_kind: str, field: str) -> Watch:
    def watch(book: Reader, changes: Sequence[Change]) -> list[str]:
        corrected = versions((change for change in changes if change.old), field)
        return [
            link.hull for link in book.among(Link, "subject", (r.key for r in corrected), subject_kind=subject_kind)
        ]

    return watch


POLYMER = Judge(
    "polymer",
    "hulls",
    _run,
    HULLS_OPTED_IN,
    {
        HullState: _if_any_is_proved(own("key", "type", "standards")),
        **{
            kind.model: _if_any_is_proved(own("hull"))
            for kind, _spec in fields_naming("lots")
            if kind.builds or kind.begins_hull
        },
        Lot: _made_from("lots", "material"),
        Material: _made_from("materials", "polymer"),
        HullType: redesigned,
        StandardsChange: restandardised_types,
    },
    order=60,
    evidence=(HullType,),
)
