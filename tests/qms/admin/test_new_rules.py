from qms.admin.upgrades import _read, _written
from seeds.rulebooks import standard_rulebooks


def test_every_standard_rulebook_is_written_out_with_the_very_digits_that_were_read():
    for source in standard_rulebooks():
        assert repr(_read(_written(_read(source)))["rules"]) == repr(_read(source)["rules"])
