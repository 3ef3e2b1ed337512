import pytest

from tests import welding


@pytest.fixture(scope="session")
def shop_folder(empty_folder, tmp_path_factory):
    return welding.saved(empty_folder, tmp_path_factory.mktemp("shop") / "data")


@pytest.fixture
def shop(new_bench, shop_folder):
    """A yard that is ready to weld. Whatever the test does, what is derived must follow from the records."""
    bench = new_bench(shop_folder)
    yield bench
    assert bench.faults() == []
