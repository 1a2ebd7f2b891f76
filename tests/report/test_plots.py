import dataclasses
import io
import itertools

import matplotlib
import numpy as np
import pytest
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from report.plans import BEST, BEST_SEQUENCE, first_fit, hostile_plan, random_line, rebalanced, result_of

import mmalb_deap as mm
from mmalb_deap.report.palette import MODEL_COLOURS
from mmalb_deap.report.plots import plot_convergence, plot_gantt, plot_precedence, plot_yamazumi

PLOTS = [plot_yamazumi, plot_precedence, plot_gantt, plot_convergence]


@pytest.fixture
def ax():
    return Figure((9, 5)).subplots()


@pytest.fixture
def best(paper):
    return mm.Plan(paper, BEST, BEST_SEQUENCE)


def rectangles(ax):
    groups = [group for group in ax.collections if isinstance(group, PolyCollection)]
    return [[path.get_extents() for path in group.get_paths()] for group in groups]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_yamazumi_stacks_tasks_up_to_each_load(best, ax):
    assert plot_yamazumi(best, ax) is ax
    tops = {}
    for box in rectangles(ax)[0]:
        assert box.y0 == tops.get(box.x0, 0)
        tops[box.x0] = box.y1
    assert list(tops.values()) == [19, 10, 17, 17, 15, 17, 18, 12, 14]
    assert legend(ax) == ["A", "B", "cycle time 20"]
    assert list(ax.lines[-1].get_ydata()) == [20, 20]


def test_yamazumi_marks_moves_margins_freed_and_overloaded_stations(paper, ax):
    plan = rebalanced(paper)
    plot_yamazumi(mm.Plan(plan.problem.replace(cycle_time=19), plan.stations), ax)
    assert legend(ax)[2:] == ["task that moves", "margin for 95%", "overloaded", "cycle time 19"]
    assert "freed" in [text.get_text() for text in ax.texts]


def test_gantt_draws_the_schedule(best, ax):
    boxes = rectangles(plot_gantt(best, ax))[0]
    assert (len(boxes), max(box.x1 for box in boxes)) == (9 * 5 - 4, 196)
    assert sum(box.width for box in boxes) == 4 * 63 + 5 * 76


def test_every_arc_is_drawn_and_none_runs_behind_a_task(ax):
    plan = first_fit(random_line(40))
    plot_precedence(plan, ax)
    (arcs,) = [group.get_paths() for group in ax.collections if isinstance(group, PathCollection)]
    assert len(arcs) == sum(len(task.predecessors) for task in plan.problem.tasks)
    points = np.concatenate([curve(np.linspace(0, 1, 9)) for arc in arcs for curve, _ in arc.iter_bezier()])
    boxes = [box for row in rectangles(ax)[1:] for box in row]
    assert len(boxes) == 40
    assert not any(box.padded(-1e-6).count_contains(points) for box in boxes)


@pytest.mark.parametrize("tasks", [10, 1000])
def test_a_broken_precedence_is_marked(ax, tasks):
    plan = first_fit(random_line(tasks))
    assert "broken precedence" in legend(plot_precedence(mm.Plan(plan.problem, plan.stations[::-1]), ax))


def test_convergence_draws_the_history_and_the_bound(best, ax):
    found, bound = plot_convergence(result_of(best, lower_bound=4), ax).lines
    assert (list(found.get_ydata()), set(bound.get_ydata())) == ([6, 6, 5, 5], {4})


def test_convergence_ends_at_a_bound_that_was_proved_after_the_last_step(best, ax):
    _, bound = plot_convergence(dataclasses.replace(result_of(best, lower_bound=4), lower_bound=5), ax).lines
    assert (bound.get_ydata()[0], bound.get_ydata()[-1]) == (4, 5)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(("tasks", "models", "units"), [(1, 1, 1), (100, 3, 6), (1000, 3, 100), (20, 200, 10_000)])
def test_at_any_size_labels_do_not_collide(ax, plot, tasks, models, units):
    plot(result_of(first_fit(random_line(tasks, models, units=units)), steps=1), ax)
    ax.figure.draw_without_rendering()
    for texts in (ax.texts, ax.get_xticklabels(), ax.get_yticklabels()):
        boxes = [text.get_window_extent().padded(-1.5) for text in texts if text.get_text()]
        assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert ax.collections or ax.lines


@pytest.mark.parametrize("plot", PLOTS[:3])
def test_a_part_of_a_long_line_shows_its_details(ax, plot):
    plan = first_fit(random_line(1000))
    labels = {text.get_text() for text in plot(plan, ax, stations=(101, 105)).texts}
    assert labels >= ({"1", "6"} if plot is plot_gantt else set(plan.stations[102][:1]))


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("plot", PLOTS[:3])
def test_names_are_no_mathtext(ax, plot):
    plot(hostile_plan(), ax)
    svg = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg, format="svg")
    assert ">$x^{$</text>" in svg.getvalue()
    assert ">_under</text>" in svg.getvalue()


def test_without_axes_a_plot_makes_its_own(best):
    matplotlib.use("agg")
    from matplotlib import pyplot

    figures = {plot(dataclasses.replace(result_of(best), history=())).figure for plot in PLOTS}
    assert len(figures) == 4
    pyplot.close("all")


def test_bad_arguments(best, ax):
    for call, cause in [
        (lambda: plot_yamazumi(best, ax, stations=(6, 9)), "first and a last station"),
        (lambda: plot_gantt(best.problem, ax), "a Result or a Plan"),
        (lambda: plot_convergence(best, ax), "needs the Result"),
        (lambda: plot_convergence(result_of(best), ax, figure="makspan"), "Did you mean 'makespan'"),
    ]:
        with pytest.raises(mm.InputError, match=cause):
            call()


def test_neighbouring_models_differ_in_lightness_alone():
    lightness = [np.dot(np.array(to_rgb(colour)) ** 2.2, [0.2126, 0.7152, 0.0722]) for colour in MODEL_COLOURS]
    assert np.abs(np.diff(np.cbrt(lightness))).min() > 0.08
