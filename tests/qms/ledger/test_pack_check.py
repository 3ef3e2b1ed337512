"""Each way of forging a pack, and the words with which it is caught."""

import copy
import random
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from qms.admin.yards import open_yard
from qms.core.errors import Refused
from qms.ledger.pack_check import check_pack
from qms.ledger.pack_files import ABOUT, CHAIN, CONTENTS, MANIFEST, REPORT, SEAL, SIGNATURE
from qms.ledger.signing import Signer
from qms.storage.attachments import attach
from qms.subjects.audits.sealing import seal_yard
from tests.support.cast import QA, Bench, Clock
from tests.support.commands import run
from tests.support.packs import Pack

STRANGER = Signer("11" * 32)


@pytest.fixture(scope="module")
def original(empty_folder, tmp_path_factory):
    folder = shutil.copytree(empty_folder, tmp_path_factory.mktemp("packed") / "data")
    bench = Bench(open_yard(folder, clock=Clock()), folder).set_up()
    with bench.yard.write(QA) as tx:
        file = attach(tx, "certificate.pdf", b"as the supplier sent it")
    bench.enter("lots", lot="P1", certificate_file=file)
    bench.mould("H1", temp_oven_c="299", operator='王伟 \\ "Å" %s')
    with bench.yard.read() as tx:
        earlier = seal_yard(tx)
    bench.mould("H2", operator="Day")
    bench.enter("mouldings", hull="H2", operator="Night", reason="Wrong shift")
    bench.mould("H3")
    pack = Pack(bench)
    pack.earlier = earlier
    bench.yard.close()
    return pack


@pytest.fixture
def pack(original):
    own = copy.copy(original)
    own.files = dict(original.files)
    return own


@pytest.fixture
def faults(pack, tmp_path):
    return lambda signer=None, seal=None: "\n".join(check_pack(pack.saved(tmp_path / "p.zip", signer), seal).faults)


def test_an_untouched_pack_passes_zipped_again_or_signed_again(pack, faults):
    assert check_pack(pack.path, pack.earlier).faults == []
    assert faults() == faults(pack.signer, pack.earlier) == ""


def test_a_change_to_any_file_is_caught(original, pack, faults):
    for name, content in original.files.items():
        pack.files = original.files | {name: bytes([content[0] ^ 1]) + content[1:]}
        assert name in faults()


def test_the_removal_of_any_file_is_caught(original, pack, faults):
    for name in original.files:
        pack.files = {other: content for other, content in original.files.items() if other != name}
        assert f"file {name} is" in faults()


@pytest.mark.parametrize("name", ["extra.txt", "attachments/extra.pdf", "../outside", "REPORT.PDF"])
def test_an_added_file_is_caught(pack, faults, name):
    pack.files[name] = b"slipped in"
    assert faults() == f"file {name!r} was added: it is not in the manifest"


def test_a_second_file_of_the_same_name_is_caught(pack, tmp_path):
    path = pack.saved(tmp_path / "p.zip")
    with zipfile.ZipFile(path, "a") as archive, pytest.warns(UserWarning, match="Duplicate"):
        archive.writestr(REPORT, pack.files[REPORT])
    assert check_pack(path).faults == ["file report.pdf is in the pack 2 times"]


def test_a_manifest_made_to_fit_needs_the_key(pack, faults):
    pack.files[REPORT] = b"all is well"
    assert faults(STRANGER) == f"the signature in {SIGNATURE} does not match {MANIFEST}: one of them was changed"


CHAIN_FORGERIES = {
    "changed": (lambda lines: [line.replace("Wrong shift", "Other") for line in lines], "does not match its hash"),
    "dropped": (lambda lines: lines[:3] + lines[4:], "missing or out of order"),
    "reordered": (lambda lines: [*lines[:3], lines[4], lines[3], *lines[5:]], "missing or out of order"),
    "last changed": (lambda lines: [*lines[:-1], lines[-1].replace("Test", "Best")], "does not end as seal.txt says"),
    "last dropped": (lambda lines: lines[:-1], "does not end as seal.txt says"),
    "nonsense": (lambda lines: [*lines, "7"], "damaged"),
}


@pytest.mark.parametrize("name", CHAIN_FORGERIES)
def test_a_forged_entry_is_caught_under_a_good_signature(pack, faults, name):
    forge, words = CHAIN_FORGERIES[name]
    pack.set_lines(CHAIN, forge(pack.lines(CHAIN)))
    assert words in faults(pack.signer)


def test_a_changed_content_is_caught_under_a_good_signature(pack, faults):
    pack.files[CONTENTS] = pack.files[CONTENTS].replace(b'"oven":"299"', b'"oven":"280"')
    assert "(mouldings H1) has a content that was changed" in faults(pack.signer)


@pytest.mark.parametrize(("value", "words"), [("Night", "changed a record in the period"), ("Day", "was left out")])
def test_neither_side_of_a_correction_can_be_left_out(pack, faults, value, words):
    pack.set_lines(CONTENTS, [line for line in pack.lines(CONTENTS) if f'"operator":"{value}"' not in line])
    assert words in faults(pack.signer)


@pytest.mark.parametrize("folder", ["attachments", "rulebooks"])
def test_files_must_be_those_that_the_ledger_names(pack, faults, folder):
    pack.files[next(name for name in pack.files if name.startswith(folder))] = b"a better one"
    assert f"the {folder[:-1]} " in faults(pack.signer)


def test_a_history_rebuilt_and_signed_afresh_is_caught_only_by_an_earlier_seal(pack, faults):
    pack.files[CONTENTS] = pack.files[CONTENTS].replace(b'"oven":"299"', b'"oven":"280"')
    pack.rechain()
    assert faults(pack.signer) == ""
    assert "they were rewritten" in faults(pack.signer, pack.earlier)


def test_a_true_history_under_another_key_does_not_match_the_seal(pack, faults):
    pack.rechain(STRANGER)
    assert faults(STRANGER) == ""
    assert f"was signed with the key {pack.earlier.fingerprint}" in faults(STRANGER, pack.earlier)


def test_a_pack_of_a_later_format_is_not_passed(pack, faults):
    pack.files[ABOUT] = pack.files[ABOUT].replace(b'"format": 1', b'"format": 2')
    assert "cannot read" in faults(pack.signer)


def test_damage_anywhere_in_the_zip_is_reported_or_harmless(original, tmp_path):
    whole, path, dice = original.path.read_bytes(), tmp_path / "p.zip", random.Random(5)
    for at in [*dice.sample(range(len(whole)), 20), *dice.sample(range(len(whole) - 1200, len(whole)), 80)]:
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :])
        try:
            passed = not check_pack(path).faults
        except Refused:
            continue
        if passed:
            with zipfile.ZipFile(path) as archive:
                assert {name: archive.read(name) for name in archive.namelist()} == original.files


def test_the_command_needs_no_yard_and_prints_the_fingerprint(pack, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(tmp_path / "no yard", "verify", pack.path)
    assert (result.exit_code, list(tmp_path.iterdir())) == (0, [])
    assert f"Key fingerprint: {pack.seal.fingerprint}" in result.stdout


def test_the_command_checks_an_unpacked_folder_and_fails_on_a_forgery(pack, tmp_path):
    shutil.unpack_archive(pack.path, tmp_path)
    assert run(tmp_path / "no yard", "verify", tmp_path, "--seal", tmp_path / SEAL).exit_code == 0
    (tmp_path / REPORT).write_bytes(b"all is well")
    result = run(tmp_path / "no yard", "verify", tmp_path)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "file report.pdf was changed" in result.stderr


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short"])
def test_what_is_no_zip_is_refused(tmp_path, content):
    (tmp_path / "p.zip").write_bytes(content)
    result = run(tmp_path / "no yard", "verify", tmp_path / "p.zip")
    assert result.exit_code == 1
    assert "is not an audit pack" in result.stderr


@pytest.mark.skipif(not all(map(shutil.which, ["sh", "openssl", "sha256sum"])), reason="needs openssl and sha256sum")
class TestTheManualsCheckWithoutHullbook:
    @pytest.fixture
    def by_hand(self, pack, tmp_path):
        manual = (Path(__file__).parents[3] / "docs" / "seals.md").read_text(encoding="utf-8")
        (script,) = re.findall(r"```sh\n(# check-pack\.sh.*?)```", manual, re.DOTALL)

        def check(signer=None):
            shutil.unpack_archive(pack.saved(tmp_path / "p.zip", signer), tmp_path / "pack")
            (tmp_path / "kept.txt").write_bytes(pack.earlier.file.replace(b"\n", b"\r\n"))
            command = ["sh", "-c", script, "check-pack.sh", "pack", "kept.txt"]
            return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

        return check

    def test_passes_a_true_pack_and_prints_the_same_fingerprint(self, pack, by_hand):
        result = by_hand()
        assert result.returncode == 0, result.stderr
        assert pack.seal.fingerprint in result.stdout

    @pytest.mark.parametrize("name", [REPORT, "added.txt"])
    def test_catches_a_changed_or_added_file(self, pack, by_hand, name):
        pack.files[name] = b"all is well"
        assert by_hand().returncode != 0

    def test_catches_a_signature_by_another_key(self, by_hand):
        assert by_hand(STRANGER).returncode != 0

    @pytest.mark.parametrize("name", ["changed", "last changed"])
    def test_catches_a_forged_entry(self, pack, by_hand, name):
        pack.set_lines(CHAIN, CHAIN_FORGERIES[name][0](pack.lines(CHAIN)))
        assert by_hand(pack.signer).returncode != 0

    @pytest.mark.parametrize(("rebuilt", "words"), [(False, "content"), (True, "rewritten")])
    def test_catches_a_changed_content(self, pack, by_hand, rebuilt, words):
        pack.files[CONTENTS] = pack.files[CONTENTS].replace(b'"oven":"299"', b'"oven":"280"')
        if rebuilt:
            pack.rechain()
        result = by_hand(pack.signer)
        assert result.returncode != 0
        assert words in result.stdout
