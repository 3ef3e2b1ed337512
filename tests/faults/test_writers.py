from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from qms.ledger.entries import Entry
from tests.support.cast import MOULDING, QA
from tests.support.commands import answer, run
from tests.support.databases import on_both
from tests.support.processes import needs_posix
from tests.support.visitors import hidden

pytestmark = on_both


def saved(server, hull, **changes):
    """As a tablet does, it sends an entry again for as long as the server says that it is busy."""
    while (response := server.log(hull, **changes)).status == 503:
        assert "busy with other work" in response.text
    return response.status


@needs_posix
def test_eight_writers_in_two_processes_keep_one_ledger_and_give_no_number_twice(bench, serve):
    servers = [serve(bench), serve(bench)]

    def write(writer):
        contested = saved(servers[writer % 2], "CONTESTED", powder_kg=str(100 + writer))
        return [contested, *(saved(servers[writer % 2], f"W{writer}-{n}", temp_bow_c="270") for n in range(2))]

    with ThreadPoolExecutor(8) as pool:
        statuses = list(pool.map(write, range(8)))
    assert Counter(first for first, *_own in statuses) == {201: 1, 422: 7}
    assert {status for _first, *own in statuses for status in own} == {201}
    hot = {row.subject: row.key for row in bench.nonconformities() if row.subject.startswith("W")}
    assert len(hot) == len(set(hot.values())) == 16
    numbers = sorted(entry.number for entry in bench.all(Entry))
    assert numbers == list(range(1, len(numbers) + 1))
    assert bench.faults() == []


@pytest.mark.parametrize("importer", ["the server", "a command"])
def test_a_save_during_a_long_import_is_told_to_come_again_and_is_stored_once(bench, open_bench, visit, importer):
    builder = visit(bench, "builder")
    entry = MOULDING | {"hull": "H1", "nonce": hidden(builder.text("/log"), "nonce")}
    assert bench.yard.patience_s < 15, "a tablet gives up after 15 s"
    bench.yard.patience_s = 0.05
    with (bench if importer == "the server" else open_bench(bench.folder)).yard.write(QA):
        response = builder.post("/log", entry)
        assert builder.get("/hulls").status_code == 200
    assert (response.status_code, response.headers["Retry-After"]) == (503, "5")
    assert "busy with other work" in response.text
    assert "answered-" not in response.headers.get("Set-Cookie", "")
    assert [builder.post("/log", entry).status_code for _again in range(2)] == [303, 303]
    assert [row.key for row in bench.all(Entry) if row.kind == "mouldings"] == ["H1"]


@needs_posix
def test_a_backup_made_while_builders_save_is_sound_and_has_all_that_was_confirmed(bench, serve, tmp_path):
    server, confirmed = serve(bench), []
    assert saved(server, "FIRST") == 201
    with ThreadPoolExecutor(1) as pool:
        backup = pool.submit(run, bench.folder, "backup", tmp_path / "yard.backup")
        while not backup.done():
            confirmed.append(saved(server, f"H{len(confirmed)}"))
    assert (backup.result().exit_code, set(confirmed)) == (0, {201})
    assert run(tmp_path / "new", "restore", tmp_path / "yard.backup").exit_code == 0
    assert "FIRST" in [row["hull"] for row in answer(tmp_path / "new", "hulls")]
    assert run(tmp_path / "new", "verify").exit_code == 0
