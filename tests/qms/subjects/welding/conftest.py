import shutil

import pytest

from qms.admin.yards import open_yard
from tests.support import welding
from tests.support.cast import Bench, Clock


@pytest.fixture(scope="session")
def shop_folder(empty_folder, tmp_path_factory):
    return welding.saved(empty_folder, tmp_path_factory.mktemp("shop") / "data")


@pytest.fixture(scope="session")
def fresh_shop(shop_folder, tmp_path_factory):
    """Puts one yard back as it was set up. It keeps its compiled statements, which take longer than most tests."""
    folder = shutil.copytree(shop_folder, tmp_path_factory.mktemp("shop") / "data")
    bench = Bench(open_yard(folder, clock=Clock()), folder)

    def restore():
        bench.yard.close()
        shutil.rmtree(folder)
        shutil.copytree(shop_folder, folder)
        return bench

    yield restore
    bench.yard.close()


@pytest.fixture
def shop(fresh_shop):
    """A yard that is ready to weld. Whatever the test does, what is derived must follow from the records."""
    bench = fresh_shop()
    yield bench
    assert bench.faults() == []
