"""A tab's queue. One job runs at a time, so answers come in the order of their questions."""

import asyncio
import logging
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context
from dataclasses import dataclass
from typing import Any

from model import progress
from model.errors import EXPLAINED
from pvmix._progress import described

# Pyomo and Matplotlib keep global state, so all tabs take turns on one thread.
_WORKER = ThreadPoolExecutor(1, "pvmix-app")
# Time for an answer to reach the browser before the next job takes the interpreter.
BREATH_SECONDS = 0.03


class Cancelled(BaseException):
    """Not an `Exception`, so that no step takes it for the failure of a case."""


@dataclass(frozen=True)
class Job:
    # A newer job of the same name takes its place. Its error is shown under this name.
    name: str
    work: Callable[[], Any]
    done: Callable[[Any], None]


class Queue:
    """What the user asked for comes first. Follow-ups fill in the rest, and give way to it."""

    def __init__(self, changed: Callable[[], None]) -> None:
        """`changed` is called whenever a job is added or ends."""
        self._changed = changed
        self._task: asyncio.Task[None] | None = None
        self.asked: dict[str, Job] = {}
        self.follow_ups: dict[str, Job] = {}
        self.errors: dict[str, str] = {}
        self.running: Job | None = None
        self.stage: str = ""
        self.share: float | None = None
        self._must_stop = False

    def ask(self, job: Job) -> None:
        self.errors.pop(job.name, None)
        self.asked.pop(job.name, None)
        self.asked[job.name] = job
        if self.running and self.asked.get(self.running.name) is not self.running:
            self._must_stop = True
        self.start()

    def cancel(self) -> None:
        """If the user's own job runs, the follow-ups of the last good answer go on after it."""
        if not self.asked:
            self.follow_ups.clear()
        self.asked.clear()
        self._must_stop = True
        self._changed()

    def close(self) -> None:
        self._changed = lambda: None
        self.follow_ups.clear()
        self.cancel()

    def start(self) -> None:
        if not self._task or self._task.done():
            self._task = asyncio.create_task(self._drain())
        self._changed()

    async def _drain(self) -> None:
        while jobs := self.asked or self.follow_ups:
            job = self.running = next(iter(jobs.values()))
            self._must_stop, self.stage, self.share = False, "Working", None
            error, answer = None, None
            try:
                answer = await asyncio.wrap_future(_WORKER.submit(Context().run, self._run, job))
            except Cancelled:
                # An interrupted follow-up stays in line.
                continue
            except Exception as caught:
                error = _message(caught)
            finally:
                self.running = None
            is_wanted = jobs.get(job.name) is job
            if is_wanted:
                del jobs[job.name]
            if error is None:
                job.done(answer)
            elif is_wanted:
                self.errors[job.name] = error
            self._changed()
            await asyncio.sleep(
                0 if self.asked or job.name in self.errors or answer is None else BREATH_SECONDS
            )
        self._changed()

    def _run(self, job: Job) -> Any:
        def note(stage: str, share: float | None) -> None:
            if self._must_stop:
                raise Cancelled
            self.stage, self.share = stage, share

        progress.listener.set(
            lambda stage, done, total: note(stage, done / total if total > 1 else None)
        )
        progress.watcher.set(lambda *told: note(described(*told), self.share))
        note("Working", None)
        return job.work()


def _message(error: Exception) -> str:
    if not isinstance(error, EXPLAINED):
        logging.getLogger("pvmix").error("The page met a fault.", exc_info=error)
        return f"pvmix failed ({error!r}); the terminal has the details. Please report this"
    # The page has no study file or flag to point to.
    message = re.sub(r"^(--set|the study): ", "", str(error))
    return without_folders(message).replace("set `repeat: true`", "turn on “Repeat its years”")


def without_folders(message: str) -> str:
    """An upload goes by its own name."""
    return re.sub(r"\S*[/\\]uploads[/\\][0-9a-f]{16}[/\\]", "", message)
