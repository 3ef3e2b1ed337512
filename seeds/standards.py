"""The rulebooks that come with Hullbook, for work that needs no yard."""

from datetime import date
from functools import partial
from importlib import resources

from qms.rules.calculating import Rules
from qms.rules.rulebook import RulesInForce, parse


def standard_rules() -> Rules:
    files = [file for file in (resources.files("seeds") / "rulebooks").iterdir() if file.name.endswith(".toml")]
    return partial(RulesInForce((None, parse(file.read_text(encoding="utf-8"))) for file in files), day=date.min)
