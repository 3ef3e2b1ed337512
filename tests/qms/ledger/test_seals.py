import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from qms.core.errors import Refused
from qms.ledger.seals import make_seal, parse_seal
from qms.ledger.signing import Signer
from qms.subjects.accounts.secrets import SIGNING_KEY, set_secret
from tests.support.cast import QA
from tests.support.commands import run
from tests.support.databases import sqlite_only

SEAL = make_seal(Signer("22" * 32), "Åland 造船: yard", "2026-12-15T10:00:00Z", 12, "ab" * 32)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_seal_survives_mail_and_notepad(encoding):
    assert parse_seal((SEAL.file.decode().replace("\n", " \r\n") + "\r\n").encode(encoding), "s") == SEAL


def test_no_byte_of_a_seal_can_be_changed():
    for at, byte in enumerate(SEAL.file[:-1]):
        with pytest.raises(Refused):
            parse_seal(SEAL.file[:at] + bytes([byte ^ 2]) + SEAL.file[at + 1 :], "s")


@pytest.mark.parametrize("content", [b"", b"{}", b"\xff\xfe\x00", SEAL.statement, SEAL.file * 2])
def test_what_is_no_seal_is_called_so(content):
    with pytest.raises(Refused, match="is not a seal"):
        parse_seal(content, "s")


@pytest.fixture
def kept(tmp_path):
    return tmp_path / "seal.txt"


def seal(bench, kept):
    return run(bench.folder, "seal", "--out", kept, "--json")


def verify(bench, kept):
    return run(bench.folder, "verify", "--seal", kept)


def test_a_yard_that_has_only_grown_matches_its_seal(bench, kept):
    message = json.loads(seal(bench, kept).stdout)
    bench.mould("H1")
    bench.enter("lots", lot="P1", pigment_pct="3", reason="Retested")
    result = verify(bench, kept)
    assert result.exit_code == 0
    assert f"The first {message['entries']} entries are exactly those sealed" in result.stdout
    assert message["fingerprint"] in result.stdout


def test_a_history_rebuilt_with_the_same_key_does_not_match_the_seal(bench, new_bench, kept):
    rebuilt = new_bench().set_up()
    bench.mould("H1", temp_oven_c="299")
    seal(bench, kept)
    for hull in ("H1", "H2", "H3", "H4"):
        rebuilt.mould(hull)
    assert run(rebuilt.folder, "verify").exit_code == 0
    result = verify(rebuilt, kept)
    assert result.exit_code == 1
    assert "they were rewritten" in result.stderr
    assert "key" not in result.stderr


def test_a_yard_put_back_to_an_older_copy_does_not_match_the_seal(bench, new_bench, kept):
    bench.mould("H1")
    seal(bench, kept)
    result = verify(new_bench().set_up(), kept)
    assert result.exit_code == 1
    assert "entries were removed" in result.stderr


def test_a_new_key_does_not_match_the_seal(bench, kept):
    seal(bench, kept)
    with bench.yard.write(QA) as tx:
        set_secret(tx, SIGNING_KEY, "33" * 32)
    assert "was signed with the key" in verify(bench, kept).stderr


def test_each_yard_gets_its_own_key(tmp_path, bench, kept):
    assert run(tmp_path / "other", "init").exit_code == 0
    other = json.loads(run(tmp_path / "other", "seal", "--out", kept, "--json").stdout)
    assert other["fingerprint"] != json.loads(seal(bench, kept).stdout)["fingerprint"]


@sqlite_only
def test_a_broken_chain_is_not_sealed_and_fails_against_its_seal(bench, kept, tmp_path):
    seal(bench, kept)
    before = shutil.copy(kept, tmp_path / "before.txt")
    with closing(sqlite3.connect(bench.folder / "hullbook.sqlite")) as database:
        database.executescript("DROP TRIGGER ledger_no_update; UPDATE ledger SET who = 'nobody' WHERE number = 2")
    result = seal(bench, kept)
    assert (result.exit_code, kept.read_bytes()) == (1, before.read_bytes())
    assert "Nothing was signed" in result.stderr
    assert "ledger entry 2" in verify(bench, kept).stderr


@pytest.mark.parametrize(("name", "words"), [("hullbook.sqlite", "cannot be written over"), ("no/s", "no folder")])
def test_a_seal_is_not_written_where_it_cannot_be(bench, name, words):
    result = seal(bench, bench.folder / name)
    assert result.exit_code == 1
    assert words in result.stderr
    assert bench.faults() == []
