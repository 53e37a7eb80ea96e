"""What the parts of one browser tab share: its desk, its queue, and where errors are shown."""

from collections.abc import Callable
from typing import Any

from nicegui import ui

from pvmix._app.desk import Desk
from pvmix._app.work import Job, Queue


class Tab:
    def __init__(self, desk: Desk) -> None:
        self.desk, self.queue, self.client = desk, Queue(self._changed), ui.context.client
        # Called when the queue changes, and when the study has a new answer.
        self.on_change: list[Callable[[], None]] = []
        self.on_answer: list[Callable[[], None]] = []
        self._edits, self._labels = set[str](), dict[str, ui.label]()
        self._answered = desk.study
        self.client.on_delete(self.queue.close)

    @property
    def is_editing(self) -> bool:
        """Whether a change of the study is still waiting for its answer."""
        return not self._edits.isdisjoint(self.queue.asked)

    def ask(self, name: str, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
        self.queue.ask(self._job(name, work, done))

    def edit(
        self, name: str, work: Callable[[], None], done: Callable[[], None] = lambda: None
    ) -> None:
        """Ask for work that changes the desk's study."""
        self._edits.add(name)
        self.ask(name, work, lambda _: done())

    def follow_up(self, name: str, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
        """Its answer is dropped if the study has moved on meanwhile."""
        result = self.desk.result

        def if_current(answer: Any) -> None:
            if self.desk.result is result:
                done(answer)

        self.queue.errors.pop(name, None)
        self.queue.follow_ups[name] = self._job(name, work, if_current)

    def error_label(self, name: str) -> None:
        """The place, here, for the error of the job of this name, or of any `name: ...`."""
        self._labels[name] = ui.label().classes("error").props("role=alert")
        self._labels[name].props["data-error"] = name

    def refuse(self, name: str, message: str) -> None:
        self.queue.errors[name] = message
        self._changed()

    def _job(self, name: str, work: Callable[[], Any], done: Callable[[Any], None]) -> Job:
        def in_the_page(answer: Any) -> None:
            if not self.client.is_deleted:
                with self.client:
                    done(answer)

        return Job(name, work, in_the_page)

    def _changed(self) -> None:
        with self.client:
            if not self.queue.running and self._answered is not self.desk.study:
                self._answered = self.desk.study
                for name in list(self.queue.errors) if self.desk.result else ():
                    if name.startswith(("bar", "open")):
                        del self.queue.errors[name]
                for tell in self.on_answer:
                    tell()
            self._labels = {name: it for name, it in self._labels.items() if not it.is_deleted}
            for name, label in self._labels.items():
                errors = self.queue.errors.items()
                label.text = " ".join(it for key, it in errors if name in (key, key.split(": ")[0]))
            for tell in self.on_change:
                tell()


def labelled(element: Any, name: str) -> Any:
    """Its name for a screen reader. Set as data, since a user's name may be in it."""
    element.props["aria-label"] = name
    return element


def sheet(*classes: str) -> ui.html:
    """A place for HTML from the report's templates, which have escaped all text in it."""
    return ui.html("", sanitize=False).classes(" ".join(("sheet", *classes)))


def button(text: str, on_click: Callable[[], Any], *, is_main: bool = False) -> ui.button:
    return ui.button(text, on_click=on_click).props(
        f"no-caps {'unelevated' if is_main else 'outline'}"
    )


def set_stale(element: ui.element, is_stale: bool) -> None:
    if is_stale != ("stale" in element.classes):
        element.classes(toggle="stale").props(f"aria-busy={str(is_stale).lower()}")
