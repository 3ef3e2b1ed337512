import http.client
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import pytest

from qms.subjects.moulding.records import Moulding
from tests.support.cast import MOULDING
from tests.support.commands import run
from tests.support.databases import everything_in, on_both
from tests.support.processes import Process, needs_posix

pytestmark = [needs_posix, on_both]


def log_until_killed(server, prefix, confirmed, began):
    with suppress(OSError, http.client.HTTPException):
        for number in count():
            # Too hot, so that each record is whole only with its finding, nonconformity and hold.
            if server.log(f"{prefix}-{number}", temp_bow_c="270").status == 201:
                confirmed.add(f"{prefix}-{number}")
            began.set()


@pytest.mark.slow
def test_a_server_killed_at_random_moments_loses_no_confirmed_record_and_leaves_no_half(bench, serve):
    chance, confirmed = random.Random(1), set()
    for life in range(3):
        server, began = serve(bench), threading.Event()
        # Nothing else holds the database open, so the next to open it must recover it.
        bench.yard.close()
        with ThreadPoolExecutor() as pool:
            writers = [pool.submit(log_until_killed, server, f"H{life}{each}", confirmed, began) for each in "AB"]
            began.wait(60)
            time.sleep(chance.uniform(0, 0.2))
            server.kill()
        assert [writer.result() for writer in writers] == [None, None]
    stored = {row.key for row in bench.all(Moulding)}
    assert len(confirmed) >= 3
    assert confirmed <= stored == bench.held()
    assert bench.faults() == []


def test_an_import_killed_at_random_moments_leaves_nothing(bench, new_bench, tmp_path):
    rows = [["hull", *MOULDING], *([f"H{n}", *(MOULDING | {"temp_bow_c": str(250 + n)}).values()] for n in range(12))]
    file = tmp_path / "mouldings.csv"
    file.write_text("\n".join(map(",".join, rows)))
    status, printed = Process(new_bench().set_up().folder, "import", file).ended()
    assert status == 0
    steps, before = int(printed.split()[-2]), everything_in(bench)
    for step in [*random.Random(1).sample(range(1, steps), 4), steps - 1, steps]:
        bench.yard.close()
        assert Process(bench.folder, "import", file, fatal_step=step).ended() == (-signal.SIGKILL, "")
        assert everything_in(bench) == before
    assert "12 added" in run(bench.folder, "import", file).stdout
    assert bench.faults() == []


def test_a_restore_that_was_killed_leaves_no_yard_and_can_be_run_again(bench, new_place, open_bench, tmp_path):
    bench.mould("H1")
    run(bench.folder, "backup", file := tmp_path / "yard.backup")
    place = new_place()
    assert Process(place, "restore", file, fatal_step=300).ended() == (-signal.SIGKILL, "")
    assert "There is no yard" in run(place, "hulls").stderr
    assert run(place, "restore", file).exit_code == 0
    assert open_bench(place).status("H1") == "ready"
