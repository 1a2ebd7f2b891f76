"""A work's file as the library reads it, with one step's answers and settings."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from ..errors import InputError
from ..formats.account import TARGETS, Account, Draft
from ..formats.doubts import Doubt
from ..formats.loading import checked, drafted
from ..formats.sources.cells import Sheet
from ..formats.sources.sheets import read_sheets
from ..formats.table.arcs.places import IN_ANY_ORDER, IN_LISTED_ORDER
from ..formats.typed import typed_number, typed_window
from ..line.problem import Problem
from .phrases import SETTING_NAMES, for_the_page
from .store import Store
from .work import Answers, Settings, Upload


class Reading:
    """It gets as far as a `draft` if the cells are understood, and to a `problem` if they make a line.

    Else `error` says why. `key` tells the page that this is not the reading it has. `carried_over` has the
    file's working time, or its cycle time, where a command needs it as a flag beside the typed demand.
    """

    def __init__(self, store: Store, file: Upload, answers: Answers, settings: Settings) -> None:
        self.file, self.answers, self.settings = file, answers, settings
        self.key = secrets.token_hex(8)
        self.path = store.path(file)
        self._arcs = answers.arcs and store.path(file, answers.arcs)
        self.draft: Draft | None = None
        self.problem: Problem | None = None
        self.account: Account | None = None
        self.doubts: Sequence[Doubt] = ()
        self.error = ""
        self.carried_over: dict[str, Any] = {}
        try:
            self.draft = self._with_the_files_working_time() or self._drafted(settings)
            self.account = self.draft.account
            self.problem = checked(self.draft, self.path).problem
        except InputError as error:
            self.account, self.doubts = getattr(error, "account", None) or self.account, error.doubts
            self.error = self.worded(str(error).removeprefix(f"{self.path}: "))

    @property
    def name(self) -> str:
        return PurePosixPath(self.file.name).stem

    @cached_property
    def sheets(self) -> list[Sheet]:
        """The cells as they are in the file."""
        with suppress(InputError):
            return read_sheets(self.path, encoding=self.answers.encoding)
        return []

    @cached_property
    def whole(self) -> Draft | None:
        """The draft with all of the file's models, so that one that was left out can be taken back in."""
        if self.draft and not self.settings.models:
            return self.draft
        with suppress(InputError):
            return self._drafted(self.settings.replace(models=[], demand={}))
        return self.draft

    def worded(self, message: str) -> str:
        """With the user's names for the files, and the page's words for the flags."""
        for path, upload in ((self.path, self.file), (self._arcs, self.answers.arcs)):
            if path and upload:
                message = message.replace(str(path), upload.name).replace(path.name, upload.name)
        return for_the_page(message)

    def _with_the_files_working_time(self) -> Draft | None:
        """A demand that is typed over the file's is for the same period, which the reader cannot know of a flag."""
        if not self.settings.demand or self.settings.given().keys() & TARGETS:
            return None
        try:
            draft = self._drafted(self.settings.replace(demand={}))
        except InputError:
            return None
        if "shift time" in draft.account.used:
            self.carried_over = {key: draft.settings[key] for key in TARGETS if key in draft.settings}
        if not self.carried_over:
            return None
        draft.settings["demand"] = arguments_of(self.settings, self.answers.decimal)["demand"]
        return draft

    def _drafted(self, settings: Settings) -> Draft:
        arguments = {**self.answers.given(), **arguments_of(settings, self.answers.decimal), "name": self.name}
        if arguments.pop("arcs", None):
            arguments["precedence"] = self._arcs
        elif "precedence" in arguments:
            self._require_no_path(arguments["precedence"])
        return drafted(self.path, **arguments)

    def _require_no_path(self, precedence: str | Path) -> None:
        """The reader takes any other word for the name of a file."""
        if precedence not in (IN_ANY_ORDER, IN_LISTED_ORDER, *(sheet.name for sheet in self.sheets if sheet.name)):
            raise InputError(f"the file has no sheet {precedence!r} with the order of the tasks")


def arguments_of(settings: Settings, decimal: str | None) -> dict[str, Any]:
    """The typed settings as arguments of `read`."""

    def parsed(key: str, value: Any) -> Any:
        if key == "demand":
            return {
                model: typed_number(text, f"the demand for {model!r}", decimal) for model, text in value.items()
            }
        if key == "window":
            return typed_window(value, SETTING_NAMES[key], decimal)
        if key == "service_level":
            level = typed_number(value.strip().removesuffix("%"), SETTING_NAMES[key], decimal)
            return float(level / 100 if level > 1 else level)
        return typed_number(value, SETTING_NAMES[key], decimal) if key in SETTING_NAMES else value

    return {key: parsed(key, value) for key, value in settings.given().items()}
