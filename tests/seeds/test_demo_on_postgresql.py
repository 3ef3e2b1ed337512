from functools import partial

from qms.admin.yards import create_yard
from seeds.demo import build
from tests.support.cast import NOW
from tests.support.databases import URLS, everything_in, on_postgresql


@on_postgresql
def test_the_demo_yard_built_on_postgresql_is_the_one_built_on_sqlite(demo, new_place, open_bench, monkeypatch):
    place = new_place()
    monkeypatch.setattr(build, "create_yard", partial(create_yard, url=URLS[place]))
    build.build_demo(place, lambda: NOW).close()
    built = open_bench(place)
    assert built.faults() == []
    own, copied = everything_in(built), everything_in(demo)
    for table in ("hull_state", "finding", "link", "hold", "nonconformity"):
        assert own[table] == copied[table]
