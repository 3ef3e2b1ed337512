"""A sampling plan, and where switching stands, in the yard's words."""

from qms.text import Text, _
from sampling import Plan, Severity, State
from sampling.switching import ACCEPTED_TO_NORMAL, REFUSED_TO_DISCONTINUE, SCORE_TO_REDUCE

HULLS, UNITS, ITEMS = _("hulls"), _("units"), _("items")
SEVERITIES = {
    Severity.NORMAL: _("Normal"),
    Severity.TIGHTENED: _("Tightened"),
    Severity.REDUCED: _("Reduced"),
    Severity.DISCONTINUED: _("Discontinued"),
}


def plan_words(plan: Plan, things: Text = ITEMS) -> Text:
    if plan.inspect_all:
        sample = _("Inspect all {size} {things}", size=plan.lot_size, things=things)
    else:
        sample = _("Inspect {n} of these {size} {things}", n=plan.n, size=plan.lot_size, things=things)
    said = {"sample": sample, "ac": plan.ac, "re": plan.re}
    if plan.counts_nonconformities:
        return _("{sample}; accept with up to {ac} nonconformities in all, refuse with {re}", **said)
    if plan.ac:
        return _("{sample}; accept with up to {ac} nonconforming, refuse with {re}", **said)
    return _("{sample}; accept with 0 nonconforming, refuse with {re}", **said)


def outlook(state: State) -> Text:
    """What would bring the next switch."""
    if state.severity is Severity.DISCONTINUED:
        return _("Sampling resumes, tightened, once the authority agrees that the cause is dealt with")
    if state.severity is Severity.TIGHTENED:
        return _(
            "Back to normal after {accepted} more accepted in a row; discontinued after {refused} more refused",
            accepted=ACCEPTED_TO_NORMAL - state.accepted_in_a_row,
            refused=REFUSED_TO_DISCONTINUE - state.refused,
        )
    if state.severity is Severity.REDUCED:
        return _("Back to normal if a lot is refused or production turns irregular")
    if state.lots_on_notice == 1:
        return _("Tightened if the next lot is refused")
    if state.lots_on_notice:
        return _("Tightened if any of the next {count} lots is refused", count=state.lots_on_notice)
    if state.may_reduce:
        return _("May be reduced, if production is steady and the authority agrees")
    return _("May be reduced at a score of {score}", score=SCORE_TO_REDUCE)
