"""The calculators. Every module here is loaded by itself."""

from qms.discovery import modules
from qms.rules.calculating import Calculator


def calculators() -> dict[str, Calculator]:
    found = [value for module in modules(__name__) for value in vars(module).values() if type(value) is Calculator]
    return {each.name: each for each in sorted(found, key=lambda each: each.name)}
