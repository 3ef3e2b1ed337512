"""Runs in the copy of the product that has the keel-bolt check. Its argument is a yard from before that check."""

import sys
from argparse import Namespace
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from qms.admin.yards import open_yard
from qms.core.errors import Refused
from qms.storage.database import FILE_NAME
from tests.support.cast import BUILDER, Bench, Clock
from tests.support.visitors import Visitor, make_app

folder, rule = Path(sys.argv[1]), "keel.bolt-torque"


def make_migration():
    """What `make migration` does."""
    engine = sa.create_engine(f"sqlite:///{folder / FILE_NAME}")
    with engine.connect() as connection:
        config = Config(attributes={"connection": connection}, stdout=sys.stderr, cmd_opts=Namespace(quiet=True))
        config.set_main_option("script_location", "migrations")
        config.set_main_option("file_template", "%%(rev)s")
        command.revision(config, "Add keel-bolt checks", autogenerate=True, rev_id="9999")
    engine.dispose()


make_migration()
bench = Bench(open_yard(folder, clock=Clock()), folder)
builder = Visitor(make_app(bench), "builder")
bench.enter("hulls", hull="NEW", type="G", built_on="2026-12-15")
assert [bench.findings(hull).get(rule) for hull in ("NEW", "OLD", "MOULDED")] == ["missing", None, None]

gap = builder.text("/hulls/NEW").split("Torque is not recorded")[1].split("</li>")[0]
assert "/new/records/keel-bolt-checks?hull=NEW" in gap
assert "keel-bolt-checks" not in builder.text("/hulls/MOULDED")

with pytest.raises(Refused, match="NEW was not built until"):
    bench.enter("keel-bolt-checks", hull="NEW", checked_on="2026-12-14", torque_nm="200", by=BUILDER)
bench.enter("keel-bolt-checks", hull="NEW", checked_on="2026-12-15", torque_nm="180", by=BUILDER)
bench.enter("keel-bolt-checks", hull="OLD", checked_on="2026-12-15", torque_nm="179", by=BUILDER)
assert (rule in bench.findings("NEW"), bench.held(), bench.faults()) == (False, {"OLD"}, [])
print("no surprise")
