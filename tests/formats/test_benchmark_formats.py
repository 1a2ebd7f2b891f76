import pytest

import mmalb_deap as mm

LINE = mm.Problem([mm.Task(1, 6), mm.Task(2, 2, 1), mm.Task(3, 5, [1, 2])])
ALB = """<number of tasks>
3

<cycle time>
10

<order strength>
0,667

<task times>
1 6
2 2
3 5

<precedence relations>
1,2
1,3
2,3

<end>"""
IN2 = "3\n6\n2\n5\n1,2\n1,3\n2,3\n"


@pytest.mark.parametrize(
    "content",
    [
        ALB,
        ALB.upper(),
        ALB.removesuffix("<end>"),
        ALB + "\nnotes\n3,1",
        ALB.replace("\n", " \r\n"),
        ALB.replace("1 6", "1:6"),
    ],
)
@pytest.mark.parametrize("file", ["line.alb", "line.txt"])
def test_alb(read, content, file):
    assert read(content, file) == LINE.replace(cycle_time=10)


def test_an_extra_section_is_ignored_and_named(read, account):
    content = ALB.replace("<precedence", "<lifted mass>\n1 2\n2 2\n\n<precedence")
    assert read(content) == LINE.replace(cycle_time=10)
    assert account(content).ignored == ["<lifted mass>"]


def test_alb_with_a_number_of_stations(read):
    content = ALB.replace("<cycle time>\n10", "<number of stations>\n2")
    assert read(content) == LINE.replace(stations=2)
    assert read(content, cycle_time=7) == LINE.replace(cycle_time=7)


def test_alb_has_several_times_only_for_a_stated_number_of_models(read, refusal):
    content = ALB.replace("1 6\n2 2\n3 5", "1 6 1\n2 2 0\n3 5 4")
    assert "expected a task and 1 time" in refusal(content)
    assert read("<number of models>\n2\n" + content).total_time == (13, 5)


@pytest.mark.parametrize(
    "content",
    [IN2, IN2 + "-1,-1", IN2 + "-1,-1\nformer arcs:\n3,1\n\x1a", IN2 + "\nFrom a thesis.", IN2.replace(",", " ")],
)
@pytest.mark.parametrize("file", ["line.IN2", "line.txt"])
def test_in2(read, content, file):
    assert read(content, file) == LINE


@pytest.mark.parametrize(
    ("content", "file", "words"),
    [
        (ALB.replace("3 5\n", ""), "a.alb", "is 3, but <task times> lists 2"),
        (ALB.replace("2,3", "2,4"), "a.alb", "line 18: the arc 2,4 names the unknown task '4'"),
        (ALB.replace("2 2", "2 x"), "a.alb", "line 12: 'x' is not a number"),
        (ALB.partition("<prec")[0], "a.alb", "<precedence relations> is missing"),
        (IN2.replace("5\n", ""), "a.in2", "Is a time missing?"),
        (IN2.replace("5\n", "5\n7\n"), "a.in2", "line 5: expected two tasks"),
        (IN2.replace("1,3", "l,3"), "a.in2", "unknown task 'l'"),
        ("99\n1\n2\n", "a.in2", "announces 99 tasks"),
        ("tasks\n1\n", "a.in2", "starts with the number of tasks"),
    ],
)
def test_bad_files_are_refused(refusal, content, file, words):
    assert words in refusal(content, file)
