"""The work on one file, as it is stored: every step that can be undone, and a plan that is kept."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

FORMAT = 1
MOST_STEPS = 100

Suffix = Annotated[str, Field(pattern=r"^(\.[a-z0-9]{1,5})?$")]

# It writes records as they are. Turning a hundred plans into lists first would keep the garbage collector busy.
_JSON: TypeAdapter[Any] = TypeAdapter(Any)


class Record(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    def replace(self, **changes: Any) -> Self:
        return type(self)(**{**dict(self), **changes})

    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=True)


class Upload(Record):
    """`name` is only ever shown. The content lies in the work's folder, under its `digest` and `suffix`."""

    name: str
    digest: str = Field(pattern=r"^[0-9a-f]{16}$")
    suffix: Suffix


class Answers(Record):
    """How to read the file: arguments of `read`. `arcs` stands for a `precedence` that is a file."""

    sheet: str | None = None
    models: list[str] = []
    columns: dict[str, list[str]] = {}
    rows: dict[str, list[str]] = {}
    cells: dict[str, str] = {}
    precedence: str | None = None
    arcs: Upload | None = None
    encoding: str | None = None
    decimal: str | None = None
    dash: str | None = None
    time_unit: str | None = None


class Settings(Record):
    """What overrides the file's settings, as it was typed."""

    cycle_time: str | None = None
    shift_time: str | None = None
    stations: str | None = None
    models: list[str] = []
    demand: dict[str, str] = {}
    units: str | None = None
    balance_on: Literal["each", "mean"] | None = None
    window: str | None = None
    service_level: str | None = None
    max_moves: str | None = None
    parallel_stations: bool | None = None
    max_machines: str | None = None


class Arrangement(Record):
    stations: list[list[str]]
    sequence: list[str]


class Search(Record):
    """A search that has ended: what it was given, and the fields of its Result beside the plan."""

    pins: dict[str, int]
    start: Arrangement | None
    found: Arrangement
    result: dict[str, Any]


class Step(Record):
    """`label` says what led here. A task in `pins` is held at the station where `plan` has it."""

    label: str
    answers: Answers = Answers()
    settings: Settings = Settings()
    plan: Arrangement | None = None
    pins: list[str] = []
    search: Search | None = None


class Work(Record):
    file: Upload
    steps: list[Step]
    at: int = 0
    kept: Step | None = None

    @model_validator(mode="after")
    def _has_its_step(self) -> Self:
        if not 0 <= self.at < len(self.steps):
            raise ValueError("it is at a step that it does not have")
        return self

    @classmethod
    def from_stored(cls, content: dict[str, Any]) -> "Work":
        searches = [Search(**search) for search in content["searches"]]

        def step(stored: dict[str, Any]) -> Step:
            return Step(**{**stored, "search": searches[stored["search"]] if "search" in stored else None})

        steps, kept = list(map(step, content["steps"])), content["kept"] and step(content["kept"])
        return cls(file=content["file"], steps=steps, at=content["at"], kept=kept)

    def stored(self) -> str:
        """As JSON. Many steps share one search, which is large, so they name it by its place in a list."""
        searches = {id(step.search): step.search for step in (*self.steps, self.kept) if step and step.search}
        place = {key: at for at, key in enumerate(searches)}

        def stored(step: Step) -> dict[str, Any]:
            fields = {name: value for name, value in step if value}
            return {**fields, "search": place[id(step.search)]} if step.search else fields

        content = {
            "format": FORMAT,
            "file": self.file,
            "steps": list(map(stored, self.steps)),
            "at": self.at,
            "kept": self.kept and stored(self.kept),
            "searches": list(searches.values()),
        }
        return _JSON.dump_json(content, exclude_defaults=True).decode()

    @property
    def step(self) -> Step:
        return self.steps[self.at]

    def then(self, label: str, **changes: Any) -> "Work":
        """One step further. What could be redone is gone."""
        steps = [*self.steps[: self.at + 1], self.step.replace(label=label, **changes)][-MOST_STEPS:]
        return self.replace(steps=steps, at=len(steps) - 1)
