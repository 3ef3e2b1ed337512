"""The process that builds one pack for the server. It reads a JSON request, and prints a JSON line for each step."""

import json
import os
import sys
from datetime import date, datetime
from pathlib import Path

import sqlalchemy as sa

from qms.core.errors import HullbookError
from qms.gate.yard import Yard
from qms.reports.pack.building import build_pack
from qms.storage import database


def _say(**news: object) -> None:
    print(json.dumps(news), flush=True)


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    order = json.load(sys.stdin)
    yard = Yard(database.connect(sa.make_url(order["url"])), lambda: datetime.fromisoformat(order["now"]))
    first, last = date.fromisoformat(order["first"]), date.fromisoformat(order["last"])
    try:
        with yard.read() as tx:
            build_pack(tx, first, last, Path(order["target"]), lambda s, done: _say(step=s.dump(), percent=done))
    except (HullbookError, OSError) as error:
        _say(failure=str(error))
    finally:
        yard.close()


if __name__ == "__main__":
    main()
