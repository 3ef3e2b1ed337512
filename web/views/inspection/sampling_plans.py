"""The calculator: any plan, its operating characteristic, and what it can and cannot catch."""

from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

import sampling
from qms.core.roles import EVERYONE
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import QUALITY
from qms.subjects.inspection.rules import plan_words
from web.common.access import allow
from web.common.forms import Form
from web.common.slots import tool

pages = Blueprint("sampling_plans", __name__)
tool(QUALITY, _("Sampling plans"), "sampling_plans.show", _("Any ISO 2859-1 plan, and what it can and cannot catch."))
_DEFAULTS = {"size": "60", "level": "I", "aql": "1.0", "severity": "normal"}
_CHANCES = (0.95, 0.5, 0.1)
_POINTS = 80


@pages.get("/sampling")
@allow(EVERYONE)
def show() -> ResponseReturnValue:
    form = Form(_DEFAULTS | request.args.to_dict())
    context = {"form": form, "levels": f.codes(*sampling.LEVELS).items(), "aqls": f.codes(*sampling.AQLS).items()}
    try:
        plan = sampling.plan(*(form[name] for name in _DEFAULTS))
    except sampling.SamplingError as error:
        return render_template("inspection/plan.html", **context, error=error), 422
    form.values["aql"] = plan.aql
    return render_template("inspection/plan.html", **context, plan=plan, words=plan_words(plan), **_risks(plan))


def _risks(plan: sampling.Plan) -> dict[str, Any]:
    """Qualities are in percent, or per 100 items."""
    curve, at_aql = sampling.Curve.of(plan), float(plan.aql) / 100
    qualities = [at_aql, *filter(None, map(curve.quality_at, _CHANCES))]
    step = _round_step(100 * max(curve.quality_at(0.02) or 1, at_aql) / 5)
    end = 5 * step if plan.counts_nonconformities else min(5 * step, 100)
    return {
        "end": end,
        "points": [(i / _POINTS, curve.pa(end / 100 * i / _POINTS)) for i in range(_POINTS + 1)],
        "at_aql": curve.pa(at_aql),
        "limiting": 100 * (curve.quality_at(0.1) or 1),
        "aoql": 100 * curve.aoql(),
        "rows": [(100 * p, curve.pa(p), 100 * curve.aoq(p), curve.ati(p)) for p in sorted(qualities)],
        "lone": None if plan.counts_nonconformities else 1 - plan.sample_size / plan.lot_size,
        "one_lot": [] if plan.counts_nonconformities else _one_lot(plan),
    }


def _one_lot(plan: sampling.Plan) -> list[tuple[int, float]]:
    """Return the probability of acceptance for single lots with various exact numbers of nonconforming items."""
    curve, size = sampling.Curve.of(plan, sampling.Model.HYPERGEOMETRIC), plan.lot_size
    counts = {1, 2, plan.re, *(round(size * share) for share in (0.01, 0.05, 0.1, 0.2))}
    return [(bad, curve.pa(bad / size)) for bad in sorted(counts) if 0 < bad <= size]


def _round_step(least: float) -> float:
    return next(step for power in range(-4, 5) for lead in (1, 2, 2.5, 5) if (step := lead * 10.0**power) >= least)
