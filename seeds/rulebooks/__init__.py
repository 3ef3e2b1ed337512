"""The rulebooks that come with Hullbook."""

from datetime import date
from functools import partial
from importlib import resources

from qms.core.calculating import Rules
from qms.core.rulebook import RulesInForce, parse


def standard_rulebooks() -> list[str]:
    files = sorted(resources.files(__name__).iterdir(), key=lambda file: file.name)
    return [file.read_text(encoding="utf-8") for file in files if file.name.endswith(".toml")]


def standard_rules() -> Rules:
    """For work that needs no yard."""
    return partial(RulesInForce((None, parse(source)) for source in standard_rulebooks()), day=date.min)
