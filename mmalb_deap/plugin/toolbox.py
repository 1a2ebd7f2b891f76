"""Filling a DEAP toolbox."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from deap import base

from ..errors import InputError, listing, refuse, suggestion
from ..kernels import evaluation
from ..line.plan import Plan
from ..line.problem import Problem
from . import catalog, deap_selections, fitness, memes, variation
from .checked import CheckedConstraint, CheckedObjective, CheckedSelection
from .config import Choice, Config, Source, load_config
from .decoder import Decoder, Forming
from .habits import NONE, Habits, Watch
from .individual import Individual

_FORMINGS = {"serial": evaluation.SERIAL, "best_fit": evaluation.BEST_FIT}
_OBJECTIVES = {
    "stations_then_f": fitness.STATIONS_THEN_F,
    "stations_then_even": fitness.STATIONS_THEN_EVEN,
    "f": fitness.F,
    "pareto": fitness.PARETO,
}
ALIASES = (
    *("individual", "population", "mate", "mutate", "select", "evaluate", "evaluate_batch", "decode", "encode"),
    *("construct", "improve", "survive"),
)


def register(
    toolbox: base.Toolbox,
    problem: Problem,
    config: Source | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    keep: Iterable[str] = (),
) -> base.Toolbox:
    """Register this problem's operators in `toolbox`, and return it.

    The aliases are `individual`, `population`, `mate`, `mutate`, `select`, `evaluate`, `evaluate_batch`,
    `decode` and `encode` and, where the config switches them on, `construct`, `improve` and `survive`.
    `map` and `clone` are never touched, nor is any alias in `keep` that the toolbox already has.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, such as read() returns, not {problem!r}")
    if not isinstance(toolbox, base.Toolbox):
        raise InputError(f"expected a toolbox, such as deap.base.Toolbox() makes, not {toolbox!r}")
    kept = {keep} if isinstance(keep, str) else set(keep)
    refuse(
        [
            f"cannot keep the unknown alias {alias!r}.{suggestion(alias, ALIASES)}"
            for alias in sorted(kept)
            if alias not in ALIASES and not hasattr(toolbox, alias)
        ]
    )
    settings = load_config("default" if config is None else config, overrides)
    decoder = Decoder(problem, _forming(settings), _objective(settings, problem), _constraint(settings))
    watch = Watch(toolbox, Habits(decoder.individual, decoder.evaluate))
    kept = {alias for alias in kept if hasattr(toolbox, alias)}
    for alias, function in _entries(decoder, settings, kept, watch).items():
        if alias in kept:
            continue
        if function is not None:
            toolbox.register(alias, function)
        elif isinstance(getattr(getattr(toolbox, alias, None), "func", None), _Meme):
            # It is left from an earlier call, and would go on working on that call's problem.
            toolbox.unregister(alias)
    if "evaluate" not in kept:
        # A batching map looks for this. It is gone once `evaluate` is replaced or decorated.
        toolbox.evaluate.batch = decoder.evaluate_batch
    return toolbox


@dataclass(frozen=True, slots=True)
class _Meme:
    """Not a `partial`, whose bound arguments `toolbox.decorate` would hand to a decorator."""

    wrapper: Callable[..., Any]
    decoder: Decoder
    label: str
    function: Callable[..., Any]
    watch: Watch | None = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        # A pickle may be from before there was a watch.
        habits = watch() if (watch := getattr(self, "watch", None)) else NONE
        return self.wrapper(self.decoder, self.label, self.function, *arguments, habits=habits, **named)


@dataclass(frozen=True, slots=True)
class _Maker:
    """The aliases that make individuals. Theirs are of the same kind as those of the toolbox's `individual`."""

    decoder: Decoder
    watch: Watch

    def population(self, n: int) -> list[Individual]:
        """`n` random individuals. Today's line is the first of them, if the problem has a valid one."""
        if not (make := self.watch().individual):
            return self.decoder.population(n)
        given = [self.encode(today)] if n > 0 and (today := self.decoder.today) else []
        return given + [make() for _ in range(n - len(given))]

    def encode(self, plan: Plan) -> Individual:
        """An individual that carries a valid plan."""
        return self.watch().adopted(self.decoder.encode(plan))


def _entries(
    decoder: Decoder, config: Config, kept: set[str], watch: Watch
) -> dict[str, Callable[..., Any] | None]:
    def label(slot: str) -> str:
        return f"{slot} {getattr(config, slot).name!r}"

    def guarded(slot: str) -> variation.Guarded:
        return variation.guarded(decoder.problem, slot, getattr(config, slot).name, catalog.operator(config, slot))

    def selection(slot: str, alias: str) -> Callable[..., Any] | None:
        function = catalog.operator(config, slot)
        if function is None or alias in kept:
            return None
        # Individuals of the user's own may have a fitness of their own.
        weights = None if kept & {"individual", "population"} else decoder.objective.weights
        function = deap_selections.fitted(label(slot), function, weights)
        return CheckedSelection(label(slot), function) if ":" in getattr(config, slot).name else function

    def meme(slot: str, wrapper: Callable[..., Any]) -> _Meme | None:
        function = catalog.operator(config, slot)
        return None if function is None else _Meme(wrapper, decoder, label(slot), function, watch)

    maker = _Maker(decoder, watch)
    plain = ("individual", "evaluate", "evaluate_batch", "decode")
    varied = variation.Variation(
        (guarded("task_crossover"), guarded("model_crossover")),
        (guarded("task_mutation"), guarded("model_mutation")),
    )
    return {
        **{alias: getattr(decoder, alias) for alias in plain},
        "population": maker.population,
        "encode": maker.encode,
        "mate": varied.mate,
        "mutate": varied.mutate,
        "select": selection("selection", "select"),
        "survive": selection("survivors", "survive"),
        "construct": meme("seeding", memes.construct),
        "improve": meme("local_search", memes.improve),
    }


def _forming(config: Config) -> Forming:
    choice = config.forming
    if choice.name in _FORMINGS:
        catalog.require_no_parameters("forming", choice)
        return _FORMINGS[choice.name]
    return catalog.bound(
        "forming", choice, catalog.find("forming", choice.name, list(_FORMINGS), config.folders), 2
    )


def _constraint(config: Config) -> CheckedConstraint | None:
    choice = config.constraint
    if choice.name == "none":
        catalog.require_no_parameters("constraint", choice)
        return None
    function = catalog.find("constraint", choice.name, ["none"], config.folders)
    return CheckedConstraint(f"constraint {choice.name!r}", catalog.bound("constraint", choice, function, 1))


def _objective(config: Config, problem: Problem) -> fitness.Objective:
    choice = config.objective
    if built_in := _OBJECTIVES.get(choice.name.lower()):
        catalog.require_no_parameters("objective", choice)
        return fitness.suited(built_in, problem)
    function = catalog.find("objective", choice.name, list(_OBJECTIVES), config.folders)
    parameters = choice.parameters
    weights = parameters.pop("weights", None)
    if (
        not weights
        or not isinstance(weights, list | tuple)
        or not all(type(w) in (int, float) and w and math.isfinite(w) for w in weights)
    ):
        raise InputError(
            f"objective {choice.name!r} needs `weights`, one number for each value that it returns: "
            f"1 to maximise it or -1 to minimise it. Built in are {listing(_OBJECTIVES)}."
        )
    rest = Choice(name=choice.name, **parameters)
    checked = CheckedObjective(
        f"objective {choice.name!r}", catalog.bound("objective", rest, function, 2), len(weights)
    )
    return fitness.Objective(tuple(map(float, weights)), checked)
