"""Finding models by name, and leaving some out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..errors import InputError, listing, refuse, suggestion
from .draft import Draft


def model_called(name: str, models: Sequence[str]) -> str | None:
    return name if name in models else None


def keep_models(draft: Draft, names: Sequence[str]) -> Draft:
    """The line with only these models, in this order."""
    models = draft.models
    found = [model_called(name, models) or name for name in names]
    refuse(
        [
            f"--models names {name!r}, but the models are {listing(models)}.{suggestion(name, models)}"
            for name in found
            if name not in models
        ]
    )
    refuse([f"{task.label} needs {len(models)} times" for task in draft.tasks if len(task.times) != len(models)])
    kept = [models.index(name) for name in found]
    tasks = [
        task.replace(times=[task.times[m] for m in kept], std_dev=[task.std_dev[m] for m in kept if task.std_dev])
        for task in draft.tasks
    ]
    settings = dict(draft.settings)
    if demand := settings.get("demand"):
        if not isinstance(demand, Mapping) and len(demand) != len(models):
            raise InputError(f"the demand needs a number for each of the models {listing(models)}")
        by_name = demand if isinstance(demand, Mapping) else dict(zip(models, demand, strict=True))
        settings["demand"] = {model: by_name[model] for model in found if model in by_name}
    return replace(draft, tasks=tasks, models=found, settings=settings)
