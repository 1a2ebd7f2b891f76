"""Time studies with more in them than tasks and times."""

import pytest


def text(rows):
    return rows.replace("/", "\n") + "\n"


def times(problem):
    return {task.id: [float(time) for time in task.times] for task in problem.tasks}


@pytest.mark.parametrize(
    "rows",
    [
        "task,time,pred/1.1,10,/1.2,12,1.1/Station 1,22,/2.1,8,1.2/2.2,9,2.1/Station 2,17,",
        "task,time,pred/1,22,/1.1,10,/1.2,12,1.1/2,17,/2.1,8,1.2/2.2,9,2.1",
        "task,time,pred/Frame,22,/1.1,10,/1.2,12,1.1/Wheel,8,/2.1,8,1.2/Seat,9,/2.2,9,2.1",
    ],
)
def test_rows_that_sum_up_a_group_are_no_tasks(read, account, rows):
    assert times(read(text(rows))) == {"1.1": [10], "1.2": [12], "2.1": [8], "2.2": [9]}
    assert "Not read as tasks" in account(text(rows)).notes[0]


def test_one_such_row_is_in_doubt_and_one_that_sums_nothing_is_a_task(read, refusal):
    rows = text("task,time,pred/1,10,/2,12,1/Frame,22,/3,8,2/4,9,3")
    assert "row 4: 'Frame' may be a task or a subtotal" in refusal(rows)
    assert times(read(rows.replace("22", "21")))["Frame"] == [21]


def test_a_demand_under_an_unknown_label_never_passes_in_silence(account, refusal):
    assert "may or may not be a task" in refusal(text("task,pred,A,B/Sztuki,,30,20/1,,10,12/2,1,11,14/3,2,8,9"))
    named = text("task,pred,A,B/Cut,,10,12/Weld,Cut,11,14/Paint,Weld,8,9/Sztuki,,30,20")
    assert "'Sztuki' may or may not be a task" in refusal(named)
    assert "although they have no arcs: row 5 ('Sztuki')" in account(named.replace("30,20", "3,2")).notes[0]


@pytest.mark.parametrize("word", ["n/a", "NaN", "null"])
def test_a_word_for_a_missing_time_is_pointed_out(read, account, word):
    rows = "task,pred,A,B\n1,,10,12\n2,1,{},14\n"
    assert times(read(rows.format(word)))["2"] == [0, 14]
    assert (
        f"{word!r} in row 3, column C: read as a task that the model skips" in account(rows.format(word)).notes[0]
    )
    assert not account(rows.format("-")).notes


def test_the_mix_may_stand_in_the_headers(read):
    rows = text("task,pred,City (60%),Cargo (40%),Weighted time/1,,10,12,10.8/2,1,11,14,12.2")
    assert (read(rows).models, read(rows).mix) == (("City", "Cargo"), (3, 2))
    assert read(rows + "Demand,,1,4,\n").mix == (1, 4)
    assert read(rows.replace("60%", "85%")).demand is None


@pytest.mark.parametrize("header", ["Torque", "Screw (Nm)", "Reach [mm]", "Material ($)", "Not with"])
def test_other_measures_are_no_models(read, header):
    assert read(text(f"task,pred,{header},Sedan,SUV/1,,3,5,6/2,1,8,6,7/3,2,9,7,8")).models == ("Sedan", "SUV")


def test_var_is_a_variant_in_a_time_and_a_variance_on_its_own(read):
    assert read(text("task,pred,Time Var. A,Time Var. B/1,,5,6/2,1,7,8")).models == ("A", "B")
    assert times(read(text("task,pred,A,Var A/1,,5,1/2,1,7,2"))) == {"1": [5], "2": [7]}


def test_seconds_are_preferred_to_the_same_time_in_another_unit(read):
    for rows in ("task,pred,TMU,Sec/1,,1000,36/2,1,2000,72", "task,pred,Min,Sec/1,,0.6,36/2,1,1.2,72"):
        assert times(read(text(rows))) == {"1": [36], "2": [72]}


@pytest.mark.parametrize(
    ("headers", "advice"),
    [
        ("Min,Sec,Note", "may be the minutes and seconds of one time"),
        ("Time before,Time after,Note", "each may be the time of a task"),
        ("Manual,Machine,Total", '"time=Total"'),
        ("T1,T2,Mean", '"time=Mean"'),
        ("Normal time,Standard time,Note", '"time=Standard time"'),
        ("Time,Note,Time", "put them in one table"),
    ],
)
def test_a_doubt_comes_with_the_likeliest_way_out(refusal, headers, advice):
    assert advice in refusal(text(f"task,pred,{headers}/1,,1,30,31/2,1,2,10,12/3,2,3,5,8"))


@pytest.mark.parametrize("header", ["Together with", "Not with", "Same station as", "Incompatible tasks"])
def test_a_rule_in_another_form_is_pointed_out(account, header):
    (note,) = account(text(f"task,time,pred,{header}/1,5,,2/2,6,1,/3,4,2,")).notes
    assert f"{header!r} is not read as a rule" in note


def test_a_task_in_the_place_of_a_label_is_pointed_out(account):
    assert "A label does not name a task" in account(text("task,time,pred,together/1,5,,2/2,6,1,1")).notes[0]


def test_an_xls_formula_without_a_value_is_pointed_out(account, tmp_path):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Line")
    for r, row in enumerate([["task", "pred", "A", "B"], [1, "-", 5, 6], [2, 1, 7, xlwt.Formula("C3*2")]]):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(tmp_path / "made.xls")
    (note,) = account((tmp_path / "made.xls").read_bytes(), "line.xls").notes
    assert "Formulas with no value" in note
    assert "row 3, column D" in note


def test_what_all_headers_say_of_the_time_is_no_part_of_a_model(read):
    assert read(text("task,pred,Standard time Sedan,Standard time SUV/1,,5,6/2,1,7,8")).models == ("Sedan", "SUV")


def test_a_byte_order_mark_that_was_imported_as_letters_is_dropped(account):
    assert account({"Line": [["ï»¿task", "pred", "time"], [1, "", 5], [2, 1, 6]]}).used["task"] == ["task"]


SHEETS = {
    "Sedan": [["task", "pred", "time (s)"], ["a", "", 5], ["b", "a", 6], ["Cycle time", "", 9]],
    "SUV": [["time (s)", "task", "pred", "std dev"], [7, "A", "", 1], [8, "c", "A", 2], [3, "b", "c", 1]],
    "Old": [["task", "pred", "time (s)"], ["a", "b", 5], ["b", "", 6]],
    "Slow": [["task", "pred", "time (min)"], ["a", "", 5], ["b", "a", 6]],
}


def test_a_sheet_for_each_model(read, account, refusal):
    assert '--models "Sedan,SUV,Old,Slow"' in refusal(SHEETS)
    problem = read(SHEETS, models=["sedan", "SUV"], demand={"Sedan": 2, "SUV": 1})
    assert (problem.models, problem.mix, problem.cycle_time) == (("Sedan", "SUV"), (2, 1), None)
    assert times(problem) == {"a": [5, 7], "b": [6, 3], "c": [0, 8]}
    assert [set(task.predecessors) for task in problem.tasks] == [set(), {"a", "c"}, {"a"}]
    assert problem.tasks[2].std_dev == (0, 2)
    assert "Sheets not read: 'Old', 'Slow'." in account(SHEETS, models=["Sedan", "SUV"]).notes


def test_sheets_that_do_not_agree_are_refused(refusal):
    assert "model 'Old' has 'b' before 'a' (sheet 'Old', row 2)" in refusal(SHEETS, models=["Sedan", "Old"])
    assert "the same unit" in refusal(SHEETS, models=["Sedan", "Slow"])


def test_a_table_of_all_models_comes_before_their_sheets(read):
    sheets = {**SHEETS, "All": [["task", "pred", "Sedan", "SUV"], ["a", "", 1, 2], ["b", "a", 3, 4]]}
    sheets["Sedan"] = sheets["SUV"] = [["task", "time"], ["a", 9], ["b", 9]]
    del sheets["Old"], sheets["Slow"]
    assert times(read(sheets, models=["Sedan", "SUV"])) == {"a": [1, 2], "b": [3, 4]}


def test_results_under_the_table_are_left_out_or_pointed_out(read, account):
    named = "task,pred,time/Cut,,5/Weld,Cut,6/Paint,Weld,4//Line efficiency,,83/Balance delay,,17/Idle time,,3"
    assert list(times(read(text(named)))) == ["Cut", "Weld", "Paint"]
    numbered = "task,pred,time/1,,5/2,1,6/3,2,4/"
    (note,) = account(text(f"{numbered}/Station 1,,11/Station 2,,4")).notes
    assert note == "Not read as tasks: row 6 ('Station 1'), row 7 ('Station 2')."
    (note,) = account(text(f"{numbered}4,,15")).notes
    assert "although they have no arcs: row 5" in note


def test_which_models_do_a_task(read, account):
    marked = text("task,pred,time,Sedan,SUV/1,,5,x,x/2,1,6,,x/3,2,4,x,")
    listed = text("task,pred,time,Applies to/1,,5,all/2,1,6,Sedan/3,2,4,SUV")
    assert "'Sedan', 'SUV' say which models do a task" in account(marked).notes[0]
    assert times(read(marked, models=["SUV", "Sedan"])) == times(read(listed))
    assert times(read(listed)) == {"1": [5, 5], "2": [6, 0], "3": [0, 4]}


def test_a_shift_time_says_what_it_assumes(account):
    (note,) = account(text("Demand,400/Shift time (min),480//task,pred,time (s)/1,,30/2,1,40")).notes
    assert "28800 s = 480 min. Divided by the demand" in note and "the same period, and no breaks" in note
