"""Single sampling by attributes, to ISO 2859-1:1999: plans, switching, risks and a repeatable draw.

>>> found = plan(60, "I", "1,0")
>>> found.n, found.ac, found.re
(13, 0, 1)
"""

from sampling.drawing import draw, ticket
from sampling.plans import Plan, code_letter, look_up, plan
from sampling.risks import Curve, Model
from sampling.switching import Decision, Inspected, State, Step, run, state_after
from sampling.terms import AQLS, LEVELS, PERCENT_AQLS, SamplingError, Severity

__all__ = [
    "AQLS",
    "LEVELS",
    "PERCENT_AQLS",
    "Curve",
    "Decision",
    "Inspected",
    "Model",
    "Plan",
    "SamplingError",
    "Severity",
    "State",
    "Step",
    "code_letter",
    "draw",
    "look_up",
    "plan",
    "run",
    "state_after",
    "ticket",
]
