"""What each part of the default search contributes: a paired experiment that switches them off in turn.

    python benchmarks/parts.py FOLDER [--settings lines.csv] [--generations 4] [--parts pack,fit] [--workers 2]

The budget is counted work, so the results repeat on any machine, however busy. `--settings` is as for compare.py.
The runs are kept in `--out`, which `mmalb analyze --paired` reads. Needs the extra `study`.
"""

import argparse
import csv
import statistics
from pathlib import Path

from scipy import stats

import mmalb_deap as mm
from mmalb_deap.heuristics.moves import MOVES

PARTS = {
    **{move: {f"loop.moves.{move}": 0} for move in MOVES},
    "crossover (on)": {"loop.cxpb": 0.3},
    "diversity": {"survivors": "best"},
    "mutation (on)": {"loop.mutpb": 0.3},
}


def described(path: Path, row: dict[str, str]) -> dict:
    if not row.get("demand"):
        return {"path": str(path.resolve())}
    demand = {model: int(units) for model, units in (pair.split("=") for pair in row["demand"].split(","))}
    return {"path": str(path.resolve()), "cycle_time": row["cycle_time"], "demand": demand}


def summarise(path: Path) -> None:
    runs: dict[str, dict] = {}
    for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()):
        runs.setdefault(row["algorithm"], {})[row["file"], row["replication"]] = row
    whole = runs.pop("default")
    print(f"{len(whole)} runs of the default, with {sum(int(row['stations']) for row in whole.values())} stations")
    print(
        "| switched off | stations | runs worse | runs better | p | F at equal stations | p |\n" + "|---" * 7 + "|"
    )
    for part, own in runs.items():
        more = [int(own[run]["stations"]) - int(whole[run]["stations"]) for run in own]
        equal = [run for run, extra in zip(own, more, strict=True) if not extra]
        higher = [float(own[run]["F_common"]) - float(whole[run]["F_common"]) for run in equal]
        stations = f"{sum(more):+} | {sum(n > 0 for n in more)} | {sum(n < 0 for n in more)} | {chance(more)}"
        print(f"| {part} | {stations} | {statistics.mean(higher or [0]):+.2f} | {chance(higher)} |")


def chance(differences: list[float]) -> str:
    """Wilcoxon's test of the pairs, two-sided."""
    return f"{stats.wilcoxon(differences).pvalue:.3f}" if any(differences) else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--settings", type=Path)
    parser.add_argument("--generations", type=int, default=4)
    parser.add_argument("--parts", default=",".join(PARTS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--out", type=Path, default=Path("parts.csv"))
    arguments = parser.parse_args()

    rows = csv.DictReader(arguments.settings.read_text().splitlines()) if arguments.settings else ()
    settings = {row["file"]: row for row in rows}
    paths = sorted(path for path in arguments.folder.iterdir() if path != arguments.settings)
    design = {
        "files": [described(path, settings.get(path.name, {})) for path in paths],
        "algorithms": [
            "default",
            *({"label": part, "overrides": PARTS[part]} for part in arguments.parts.split(",")),
        ],
        "replications": arguments.seeds,
        "generations": arguments.generations,
    }
    mm.experiment(design, arguments.out, workers=arguments.workers)
    summarise(arguments.out)


if __name__ == "__main__":
    main()
