"""What each part of the default search contributes: a paired experiment that switches them off in turn.

    python benchmarks/parts.py FOLDER [--settings lines.csv] [--generations 5] [--parts pack,fit] [--workers 2]

The budget is counted work, so the results repeat on any machine, however busy.
The runs are kept in `--out`, which `mmalb analyze --paired` reads. Needs the extra `study`.
"""

import argparse
import csv
import statistics
from pathlib import Path

from folder import add_folder, lines_in
from scipy import stats

import mmalb_deap as mm
from mmalb_deap.heuristics.moves import MOVES

PARTS = {
    **{move: {f"loop.moves.{move}": 0} for move in MOVES},
    "crossover (on)": {"loop.cxpb": 0.3},
    "diversity (on)": {"loop.survive": True},
    "mutation (on)": {"loop.mutpb": 0.3},
}


def summarise(path: Path) -> None:
    runs: dict[str, dict] = {}
    for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()):
        runs.setdefault(row["algorithm"], {})[row["file"], row["replication"]] = row
    whole = runs.pop("default")
    print(f"{len(whole)} runs of the default, with {sum(int(row['stations']) for row in whole.values())} stations")
    print("| change | stations | runs worse | runs better | p | bounds | p | F at equal stations | p |")
    print("|---" * 9 + "|")
    for part, own in runs.items():
        more, bounds, higher = (
            [float(own[run][column]) - float(whole[run][column]) for run in own]
            for column in ("stations", "lower_bound", "F_common")
        )
        higher = [gain for gain, extra in zip(higher, more, strict=True) if not extra]
        cells = (
            *(f"{sum(more):+g}", sum(n > 0 for n in more), sum(n < 0 for n in more), chance(more)),
            *(f"{sum(bounds):+g}", chance(bounds), f"{statistics.mean(higher or [0]):+.2f}", chance(higher)),
        )
        print(f"| {part} | {' | '.join(map(str, cells))} |")


def chance(differences: list[float]) -> str:
    """Wilcoxon's test of the pairs, two-sided."""
    return f"{stats.wilcoxon(differences).pvalue:.3f}" if any(differences) else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add_folder(parser)
    parser.add_argument("--generations", type=int, default=5)
    parser.add_argument("--parts", default=",".join(PARTS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--out", type=Path, default=Path("parts.csv"))
    arguments = parser.parse_args()

    design = {
        "files": lines_in(arguments.folder, arguments.settings),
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
