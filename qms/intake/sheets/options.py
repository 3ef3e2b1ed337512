"""What the user has said about the files."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

PASS_OVER = "-"


class Source(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True)
class Options:
    """`date_order`, `decimal_mark` and `durations` apply only to columns that are ambiguous."""

    kind: str = ""
    reason: str = ""
    date_order: str = ""
    decimal_mark: str = ""
    durations: str = ""
    encoding: str = ""
    kinds: Mapping[str, str] = field(default_factory=dict)
    """A kind's name or `PASS_OVER`, by the name of a file or sheet."""
    matches: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """A field or `LEFT_OUT`, by a kind's name (`""` for any) and a heading."""

    def dump(self) -> str:
        return json.dumps(vars(self) | {"matches": [[*key, name] for key, name in self.matches.items()]})

    @classmethod
    def load(cls, dumped: str) -> "Options":
        stated = json.loads(dumped)
        return cls(**stated | {"matches": {(kind, heading): name for kind, heading, name in stated["matches"]}})
