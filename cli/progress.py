"""Reports the progress of a long command on standard error. A quick command prints nothing."""

import threading
import time

import click

QUIET_S, EVERY_S = 2.0, 10.0


class Progress:
    """Call it with each new step."""

    def __init__(self) -> None:
        self._step: object = ""
        self._done = threading.Event()
        self._reporter = threading.Thread(target=self._report, daemon=True)

    def __call__(self, step: object) -> None:
        self._step = step

    def __enter__(self) -> "Progress":
        self._reporter.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._done.set()
        self._reporter.join()

    def _report(self) -> None:
        start = last = time.monotonic()
        message: object = None
        pause = QUIET_S
        while not self._done.wait(pause):
            pause, now = 0.25, time.monotonic()
            if self._step is not message or now - last >= EVERY_S:
                message, last = self._step, now
                click.echo(f"{message}… ({now - start:.0f} s)", err=True)
