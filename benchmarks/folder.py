"""The lines in a folder, for the benchmarks that take one."""

import argparse
import csv
import re
from pathlib import Path
from typing import Any

SUFFIXES = {".alb", ".in2", ".csv", ".tsv", ".json", ".xlsx"}


def add_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--settings",
        type=Path,
        help='a table with the columns file, cycle_time and demand ("A=4,B=6"), for lines whose files give none',
    )


def lines_in(folder: Path, settings: Path | None, match: str = "", every: int = 1) -> list[dict[str, Any]]:
    """For each line, the arguments of `read`."""
    rows = {row["file"]: row for row in csv.DictReader(settings.read_text().splitlines())} if settings else {}
    files = sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES and path != settings)
    files = [path for path in files if re.search(match, path.name)][::every]
    if not files:
        raise SystemExit(f"no line in {folder}")
    return [{"path": str(path.resolve()), **_settings(rows.get(path.name, {}))} for path in files]


def _settings(row: dict[str, str]) -> dict[str, Any]:
    given: dict[str, Any] = {"cycle_time": row["cycle_time"]} if row.get("cycle_time") else {}
    if row.get("demand"):
        given["demand"] = {
            model: int(units) for model, units in (pair.split("=") for pair in row["demand"].split(","))
        }
        given["units"] = sum(given["demand"].values())
    return given
