"""Seeding and local search as toolbox aliases."""

from typing import Any


def construct(*arguments: Any) -> None:
    raise NotImplementedError


def improve(*arguments: Any) -> None:
    raise NotImplementedError
