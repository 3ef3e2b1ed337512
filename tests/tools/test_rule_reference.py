"""The reference of rules says what the rulebooks say."""

from seeds.rulebooks import standard_rulebooks
from tools.rule_reference import PATH, reference

RULEBOOK = """
id = "oars"
title = "Oars"
[rules."oar.size"]
title = "Size"
clause = "1.2"
reading = "Length * width."
concession = false
ash = { min_m = 2.50, blade = { shapes = ["flat|spoon"] } }
loads = [[1, 2], [3, 4]]
k = { short = { low = 1, high = 2 }, long = { high = 4, low = 3 } }
"""


def test_the_committed_reference_is_not_stale():
    assert PATH.read_text(encoding="utf-8") == reference(standard_rulebooks()), "Run `make rule-reference`"


def test_every_limit_is_given_under_its_toml_name():
    lines = reference([RULEBOOK]).splitlines()
    wanted = [
        "### Size (`oar.size`)",
        "**Clause:** 1.2",
        r"**Reading:** Length \* width.",
        "| `concession` | false |",
        "| `ash.min_m` | 2.50 |",
        r'| `ash.blade.shapes` | ["flat\|spoon"] |',
        "    [3, 4],",
        "| Table | `low` | `high` |",
        "| `k.long` | 3 | 4 |",
    ]
    assert [line for line in wanted if line not in lines] == []
