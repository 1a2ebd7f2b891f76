"""What leaves the page: its files, and the commands that repeat its work."""

import json
import re
import shlex
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..errors import InputError
from ..formats.doubts import Choice
from ..formats.writing import write
from ..line.numbers import exact, show
from ..line.plan import FORMAT
from ..report.outcome import Outcome
from ..report.summary import as_json
from . import editing
from .phrases import for_the_page
from .reading import Reading, arguments_of
from .scene import Scene
from .work import Search


def _report(scene: Scene, path: Path) -> None:
    from ..report.page import page_html

    html = page_html(Outcome(scene.subject(), scene.background), for_the_page)
    path.write_text(html, encoding="utf-8", errors="backslashreplace")


def _workbook(scene: Scene, path: Path) -> None:
    from ..report.spreadsheets import write_workbook
    from ..report.tables import tables_of

    write_workbook(tables_of(Outcome(scene.subject(), scene.background)), path)


def _plan(scene: Scene, path: Path) -> None:
    path.write_text(json.dumps(as_json(scene.subject()), allow_nan=False) + "\n", encoding="utf-8")


def _line(scene: Scene, path: Path) -> None:
    write(scene.pinned_line(), path)


def _searched_line(scene: Scene, path: Path) -> None:
    write(editing.pinned(scene.require_problem(), _search_of(scene).pins), path)


def _start(scene: Scene, path: Path) -> None:
    if not (start := _search_of(scene).start):
        raise InputError("the search did not start from a plan")
    path.write_text(json.dumps({"format": FORMAT, **start.given()}) + "\n", encoding="utf-8")


_WRITERS: dict[str, Callable[[Scene, Path], None]] = {
    "report.html": _report,
    "plan.xlsx": _workbook,
    "plan.json": _plan,
    "line.xlsx": _line,
    "line.json": _line,
    "searched.json": _searched_line,
    "start.json": _start,
}


def download(scene: Scene, kind: str) -> bytes:
    if kind not in _WRITERS:
        raise InputError("there is no such download")
    with TemporaryDirectory() as folder:
        try:
            _WRITERS[kind](scene, path := Path(folder, kind))
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{Path(folder, kind)}: ")) from None
        return path.read_bytes()


def offer(scene: Scene) -> dict[str, Any]:
    """The name of each download, and the commands, each with the downloads that it needs."""
    stem = re.sub(r"[^\w.-]+", "-", scene.reading.name).strip(".-") or "line"
    names = {kind: f"{stem}-{kind}" for kind in _WRITERS}
    own, commands = _own_file(scene.reading), []
    if scene.plan:
        words = ["evaluate", own[0], names["plan.xlsx"], *own[1:]]
        commands.append(_command("Score this plan", words, ["plan.xlsx"]))
    if search := scene.step.search:
        history, needs = search.result["history"], []
        words = ["solve", *own]
        if search.pins:
            words, needs = ["solve", names["searched.json"]], ["searched.json"]
        if search.start:
            words, needs = [*words, "--start", names["start.json"]], [*needs, "start.json"]
        # The last entry is the end, and the one before it may lie in a generation that was cut short.
        generations = max(1, *(progress["generation"] for progress in history))
        words += ["--seed", str(search.result["seed"]), "--generations", str(generations), "--out", "result"]
        commands.append(_command("Repeat the last search", words, needs))
    elif scene.reading.problem:
        words = ["solve", *([names["line.xlsx"]] if scene.pins else own), "--out", "result"]
        commands.append(_command("Solve this line", words, ["line.xlsx"] * bool(scene.pins)))
    return {"names": names, "commands": commands}


def _search_of(scene: Scene) -> Search:
    if not scene.step.search:
        raise InputError("this line has not been solved")
    return scene.step.search


def _command(title: str, words: list[str], needs: list[str]) -> dict[str, Any]:
    return {"title": title, "text": shlex.join(["mmalb", *words]), "needs": needs}


def _own_file(reading: Reading) -> list[str]:
    """The user's file, and the flags for the answers and the settings."""
    arguments = reading.answers.given()
    if reading.answers.arcs:
        arguments["precedence"] = arguments.pop("arcs")["name"]
    for key, value in (reading.carried_over | arguments_of(reading.settings, reading.answers.decimal)).items():
        arguments[key] = _demand(value) if key == "demand" else _flag_text(value, reading.answers.decimal)
    name, parallel = reading.file.name, arguments.pop("parallel_stations", None)
    switch = [] if parallel is None else ["--parallel-stations" if parallel else "--no-parallel-stations"]
    return ["./" * name.startswith("-") + name, *Choice("", arguments).flags, *switch]


def _demand(volumes: dict[str, Any]) -> str:
    return ",".join(f"{model}={_flag_text(volume, 'comma')}" for model, volume in volumes.items())


def _flag_text(value: Any, decimal: str | None) -> Any:
    """As a fraction wherever a decimal mark would be in doubt: 1.125 may be a thousand."""
    if isinstance(value, str) and value.endswith("%"):
        return f"{_flag_text(exact(value[:-1], 'the window'), decimal)}%"
    if isinstance(value, str | list | float | bool):
        return value
    text = show(value)
    clear = "." not in text or (decimal not in ("comma", ",") and not re.search(r"\.\d{3}$", text))
    return text if clear and exact(text, "a setting") == value else str(value)
