"""What the loop's keys do to the pieces of a generation."""

import pytest

import mmalb_deap as mm
from mmalb_deap.heuristics.moves import MOVES
from mmalb_deap.search import planning

TIGHT = mm.generate(90, 3, mix=(1, 2, 3), cycle_time=60, order_strength=0.3)
LARGE = mm.generate(410, 3, mix=(1, 2, 3), cycle_time=120)


@pytest.fixture
def pieces_with(monkeypatch):
    def solve(overrides, problem=TIGHT, generations=4):
        seen, real = [], planning.pieces_of

        def watched(*arguments):
            seen.extend(pieces := real(*arguments))
            return pieces

        with monkeypatch.context() as patch:
            patch.setattr(planning, "pieces_of", watched)
            result = mm.solve(
                problem, seed=1, generations=generations, overrides={"loop.effort": 20_000} | overrides
            )
        assert not result.plan.violations
        return seen

    return solve


def moves_of(pieces):
    return {piece.brief.move for piece in pieces}


@pytest.mark.parametrize("move", MOVES)
def test_a_move_with_no_share_gets_no_piece(pieces_with, move):
    shares = dict.fromkeys(MOVES, 1) | {move: 0}
    assert moves_of(pieces_with({"loop.moves": shares}, generations=8)) == set(MOVES) - {move}


def test_only_a_line_with_a_limit_on_moves_is_squeezed(pieces_with):
    today = {
        task: number
        for number, tasks in enumerate(mm.solve(TIGHT, "algs4", seed=1).plan.stations, 1)
        for task in tasks
    }
    tasks = [
        mm.Task(each.id, each.times, each.predecessors, current_station=today[each.id]) for each in TIGHT.tasks
    ]
    assert "squeeze" in moves_of(pieces_with({}, TIGHT.replace(tasks=tasks, max_moves=15)))
    assert "squeeze" not in moves_of(pieces_with({}, TIGHT.replace(tasks=tasks)))


def test_another_move_stands_in_for_the_only_one_that_suits_the_line(pieces_with):
    assert moves_of(pieces_with({"loop.moves.fit": 0}, LARGE, 1)) & {"fit", "pack"} == {"pack"}


def test_a_local_search_that_may_not_shorten_gets_no_work_for_it(pieces_with):
    assert moves_of(pieces_with({"local_search.squeeze": False})) == set(MOVES) - {"pack", "squeeze"}


@pytest.mark.parametrize(("chance", "parents"), [(0, {1}), (1e-9, {1}), (0.5, {1, 2}), (1, {2})])
def test_cxpb_is_the_chance_of_every_piece_with_a_parent(pieces_with, chance, parents):
    pieces = pieces_with({"loop.cxpb": chance}, generations=8)
    for shorten in (True, False):
        assert {len(each.parents) for each in pieces if each.parents and each.brief.shorten == shorten} == parents


def test_a_parameter_asks_for_the_presets_crossover(pieces_with):
    assert max(len(piece.parents) for piece in pieces_with({})) == 1
    assert max(len(piece.parents) for piece in pieces_with({"task_crossover.repair": 5}, generations=8)) == 2


def test_an_operator_that_reads_the_experience_finds_it_empty(pieces_with):
    for brief in (mm.Brief(), pieces_with({}, generations=1)[-1].brief):
        assert (brief.experience.misses, brief.experience.lead) == ((), None)


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        ({"pak": 1}, "no move 'pak'. Did you mean 'pack'"),
        ({"pack": -1}, "loop.moves"),
        ({"pack": float("nan")}, "loop.moves"),
        ({"weigh": 1e308}, "loop.moves"),
        ({"fit": 0, "pack": 0, "squeeze": 0}, "no move that seeks fewer stations"),
        ({"reshape": 0, "polish": 0}, "no move that seeks a higher F. Keep one of these above 0: reshape, polish"),
    ],
)
def test_a_bad_share_of_a_move_is_refused(moves, message):
    with pytest.raises(mm.InputError, match=message):
        mm.solve(TIGHT, generations=1, overrides={"loop.moves": moves})
