"""The rules for a weld's inspection and tests, and for its welder's qualification."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from qms.core.checks import (
    FAIL,
    MISSING,
    NO_LIMITS,
    PASS,
    Cause,
    Check,
    Limits,
    Part,
    Source,
    Verdict,
    absent,
    computed,
    merged,
    outside,
    stated,
)
from qms.core.codes import natural
from qms.core.dates import months_after
from qms.core.rulebook import Rule
from qms.core.text import Text, _, abbreviated_list, trimmed

NO_PROCEDURE = _("The procedure is not recorded")


class Examination(NamedTuple):
    method: str
    label: Text
    day: date
    level: str | None
    passed: bool | None
    source: Source


class Signature(NamedTuple):
    who: str
    day: date
    welds: Collection[str]


def in_force(procedure: str, day: date, start: date | None, end: date | None) -> list[Part]:
    if (start and day < start) or (end and day > end):
        return [
            Part(FAIL, _("Procedure {procedure} was not valid on {day}", procedure=procedure, day=day)).named(
                "validity", procedure, day, start if start and day < start else end
            )
        ]
    return []


def inspection(rule: Rule, visual_ok: bool | None, tight: bool | None) -> Check:
    looks = _("The weld is visually sound"), _("The weld is not visually sound"), _("No visual check is recorded")
    leaks = _("The weld is tight"), _("The weld is not tight"), _("No tightness check is recorded")
    return Check(rule, [stated(visual_ok, *looks, "visual"), stated(tight, *leaks, "tight")])


def failed_tests(tests: Iterable[Examination]) -> list[Part]:
    """A flaw that was found counts, whether or not the procedure asked for that test."""
    failed = sorted((test for test in tests if test.passed is False), key=lambda test: (test.day, test.method))
    return [
        Part(FAIL, _("{method}: failed on {day}", method=test.label, day=test.day)).named(
            "failed", sources=[test.source]
        )
        for test in failed
    ]


def called_for(rule: Rule, method: Text, level: str | None, welded: date, tests: Iterable[Examination]) -> Part:
    """The part of `weld.ndt` for one method.

    `tests` are the tests by that method. Without `level`, any pass is enough.
    """
    passed = [test for test in tests if test.passed and test.day >= welded]
    if level is None:
        yes, unknown = _("{method}: passed", method=method), _("{method}: no pass is recorded", method=method)
        return Part(PASS, yes) if passed else Part(MISSING, unknown)
    levels = list(rule.limits["levels"])
    strict_enough = levels[: levels.index(level) + 1] if level in levels else [level]
    if any(test.level in strict_enough for test in passed):
        return Part(PASS, _("{method}: passed at level {level} or stricter", method=method, level=level))
    return Part(MISSING, _("{method}: no pass at level {level} is recorded", method=method, level=level))


def factor(rule: Rule, process: str, specimens: Sequence[Source], parent: Sequence[Decimal | None]) -> Check:
    """The mean strength of the welded specimens over the parent sheet's."""
    welded = [specimen.value for specimen in specimens]
    joints, sheets = ([value for value in values if value is not None] for values in (welded, parent))
    parts = []
    if not joints or None in welded:
        parts.append(Part(MISSING, _("The strength of a welded specimen is not recorded"), id="welded"))
    if not any(sheets) or None in parent:
        parts.append(Part(MISSING, _("The strength of the parent sheet is not recorded"), id="parent"))
    if joints and any(sheets):
        # Divide only once, so that rounding cannot fail a factor that is exactly on its limit.
        ratio = sum(joints, Decimal()) * len(sheets) / (sum(sheets, Decimal()) * len(joints))
        label = _("Weld factor ({weld} over {sheet} MPa)", weld=round(mean(joints), 2), sheet=round(mean(sheets), 2))
        least = Decimal(rule.limits["min"][process])
        weak = outside(Limits(least * mean(sheets)), specimens)
        parts.append(computed(label, ratio, Limits(least)).named("factor", sources=weak))
    return Check(rule, parts)


def all_recorded(rule: Rule, welds: Collection[str], latest: Signature | None) -> Check:
    if not welds:
        return absent(rule, _("No weld is on record for this hull"), "no-weld")
    if latest is None:
        return absent(rule, _("Nobody has signed that all this hull's welds are recorded"), "unsigned")
    arguments = {"who": latest.who, "day": latest.day}
    if changed := sorted(set(welds) ^ set(latest.welds), key=natural):
        stale = _(
            "Welds were added or removed after {who} signed on {day}: {welds}",
            **arguments,
            welds=abbreviated_list(changed),
        )
        return Check(rule, [Part(MISSING, stale).named("stale", sources=(Source("welds", weld) for weld in changed))])
    signed = _("{who} signed on {day} that all welds are recorded, {count} in all", **arguments, count=len(welds))
    return Check(rule, [Part(PASS, signed)])


def surface(rule: Rule, flawed: Iterable[tuple[date, Source]]) -> Check:
    """`flawed` has each sign-off that found a flaw. A later signature does not undo one: only a disposition does."""
    flaws = merged(
        Part(FAIL, _("The surface was found flawed on {day}", day=day)).named("flaw", sources=[signoff])
        for day, signoff in sorted(flawed)
    )
    return Check(rule, flaws or [Part(PASS, _("The surface is sound"))])


class Certificate(NamedTuple):
    number: str
    process: str
    thickness: Limits
    issued_on: date
    expires_on: date | None
    material_group: str | None = None
    prolonged_on: date | None = None
    prolonged_until: date | None = None
    withdrawn_on: date | None = None

    @property
    def last_day(self) -> date | None:
        withdrawal = self.withdrawn_on and self.withdrawn_on - timedelta(days=1)
        return min(filter(None, [self.prolonged_until or self.expires_on, withdrawal]), default=None)


class Job(NamedTuple):
    """What a weld asks of its welder."""

    day: date
    process: str
    thickness_mm: Decimal | None
    material_group: str | None = None


class Gap(NamedTuple):
    start: date
    end: date


class Cover(NamedTuple):
    """Whether one certificate covers a job. `snag` names the first obstacle."""

    verdict: Verdict
    snag: str
    message: Text
    facts: tuple[object, ...] = ()
    """The certificate's values that make the obstacle."""


def cover(certificate: Certificate, job: Job) -> Cover:
    """A failure, such as a job that is out of scope, outranks any missing value."""
    snags = list(_snags(certificate, job))
    covered = Cover(PASS, "", _("Certificate {number} covers this weld", number=certificate.number))
    return next((snag for snag in snags if snag.verdict is FAIL), snags[0] if snags else covered)


def _snags(certificate: Certificate, job: Job) -> Iterable[Cover]:
    def snag(verdict: Verdict, name: str, message: Text, *facts: object) -> Cover:
        return Cover(verdict, name, Text(message.template, number=certificate.number, **message.values), facts)

    day, ended = job.day, certificate.expires_on
    if certificate.process != job.process:
        yield snag(FAIL, "process", _("Certificate {number} is for another process"))
    if (withdrawn := certificate.withdrawn_on) and day >= withdrawn:
        yield snag(FAIL, "withdrawn", _("Certificate {number} was withdrawn from {day}", day=withdrawn), withdrawn)
    if day < certificate.issued_on:
        yield snag(FAIL, "early", _("Certificate {number} was not issued until {day}", day=certificate.issued_on))
    if certificate.prolonged_on and day >= certificate.prolonged_on:
        ended = certificate.prolonged_until
    if ended is None:
        yield snag(MISSING, "ended", _("Certificate {number} has no last day on record"))
    elif day > ended:
        yield snag(FAIL, "ended", _("Certificate {number} ended on {day}", day=ended), ended)
    if certificate.thickness == NO_LIMITS:
        yield snag(MISSING, "thickness", _("Certificate {number} has no thickness range on record"))
    elif job.thickness_mm is None:
        yield snag(MISSING, "thickness", _("The thickness is not recorded, so certificate {number} may not cover it"))
    elif not certificate.thickness.hold(job.thickness_mm):
        scope = {"range": certificate.thickness.words("mm"), "thickness": job.thickness_mm}
        ends = (end and trimmed(end) for end in certificate.thickness)
        yield snag(FAIL, "thickness", _("Certificate {number} covers {range}, not {thickness} mm", **scope), *ends)
    if group := certificate.material_group:
        if job.material_group is None:
            message = _("Certificate {number} is for material group {group}, and the procedure names none", group=group)
            yield snag(MISSING, "group", message)
        elif group.casefold() != job.material_group.casefold():
            groups = {"group": group, "other": job.material_group}
            message = _("Certificate {number} is for material group {group}, not {other}", **groups)
            yield snag(FAIL, "group", message, *groups.values())


def covering(certificates: Iterable[Certificate], job: Job) -> list[Certificate]:
    return [certificate for certificate in certificates if cover(certificate, job).verdict is PASS]


def qualified(rule: Rule, welder: str, certificates: Iterable[Certificate], job: Job) -> Check:
    """A failure names the issued certificate that came closest, so that a later certificate does not change the
    message.
    """
    own = sorted((c for c in certificates if c.process == job.process), key=lambda c: (c.issued_on, c.number))
    issued = [certificate for certificate in own if certificate.issued_on <= job.day]
    covers = [(certificate, cover(certificate, job)) for certificate in reversed(issued)]
    for verdict in (PASS, MISSING):
        if found := [each for _certificate, each in covers if each.verdict is verdict]:
            return Check(rule, [Part(verdict, found[0].message).named(welder, found[0].snag)])
    message, why, obstacles = _("No certificate for this process had been issued"), job.process, list[object]()
    if covers:
        nearest, reason = next((pair for pair in covers if pair[1].snag in ("thickness", "group")), covers[0])
        message, why = reason.message, f"{nearest.number}:{reason.snag}"
        # A decision must not cover a further obstacle, or one whose dates or range have changed.
        failures = (snag for snag in _snags(nearest, job) if snag.verdict is FAIL)
        obstacles = [fact for snag in failures for fact in (snag.snag, *snag.facts)]
    sentence = _("{welder} was not qualified on {day}. {why}", welder=welder, day=job.day, why=message)
    thickness = job.thickness_mm and trimmed(job.thickness_mm)
    part = Part(FAIL, sentence).named(welder, job.day, job.process, thickness, *obstacles)
    return Check(rule, [part], Cause(f"welder:{welder}:{why}", _("Welder {welder}", welder=welder)))


def first_gap(rule: Rule, issued_on: date, active: Iterable[date]) -> Gap | None:
    """The first stretch that is too long between a certificate's issue and the days on which its welder worked."""
    days = sorted({issued_on, *(day for day in active if day > issued_on)})
    months = int(rule["months"])
    return next((Gap(start, end) for start, end in pairwise(days) if end > months_after(start, months)), None)


def continuity(rule: Rule, welder: str, day: date, gaps: Sequence[tuple[Certificate, Gap | None]]) -> Check | None:
    """`gaps` has each certificate that covers the weld, with its first gap. One unbroken certificate is enough."""
    if not gaps:
        return None
    broken = []
    for certificate, gap in sorted(gaps, key=lambda pair: (pair[0].issued_on, pair[0].number), reverse=True):
        arguments = {"welder": welder, "number": certificate.number, "months": rule["months"]}
        if gap is None or gap.end > day:
            kept = _("{welder} had no break of more than {months} months under {number}", **arguments)
            return Check(rule, [Part(PASS, kept)])
        sentence = _(
            "{welder} has no weld or confirmation under {number} between {start} and {end}, more than {months} months",
            **arguments,
            start=gap.start,
            end=gap.end,
        )
        cause = Cause(f"continuity:{certificate.number}:{gap.start}", _("Welder {welder}", welder=welder))
        broken.append(Check(rule, [Part(FAIL, sentence).named(certificate.number, *gap)], cause))
    return broken[0]
