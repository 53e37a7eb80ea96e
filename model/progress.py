"""Progress of long loops. The steps report; whoever started them decides what to show."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, int, int], None]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(stage: str, done: int, total: int) -> None:
    if listen := listener.get():
        listen(stage, done, total)


def track(items: Sequence[T], stage: str) -> Iterable[T]:
    return counted(iter(items), stage, len(items))


def counted(items: Iterator[T], stage: str, total: int) -> Iterator[T]:
    report(stage, 0, total)
    for done, item in enumerate(items, 1):
        yield item
        report(stage, done, total)


# Told what a case is working on and, during a solve, its best value and its bound so far.
Watcher = Callable[[str, float | None, float | None], None]

watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_stage: ContextVar[str] = ContextVar("stage", default="")


def stage(name: str) -> None:
    _stage.set(name)
    solving(None, None)


def solving(best: float | None, bound: float | None) -> None:
    if watch := watcher.get():
        watch(_stage.get(), best, bound)
