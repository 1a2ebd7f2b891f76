"""The page as an engineer uses it, in Chromium."""

import json
import re

import pytest
from app_lines import TODAY, WITH_A_DOUBT, never_proved, with_a_plan_sheet
from app_server import PATIENCE, Server

import mmalb_deap as mm
from mmalb_deap.report import amounts

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=1000 * PATIENCE)

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


@pytest.fixture
def page(browser):
    """It may load nothing but its own server's files, and may raise no error."""
    page = browser.new_page(viewport={"width": 1366, "height": 700})
    page.set_default_timeout(1000 * PATIENCE)
    errors, hosts = [], set()
    page.on("pageerror", lambda error: errors.append(error.stack))
    page.on("request", lambda request: hosts.add(re.search(r"//([^:/]+)", request.url)[1]))
    yield page
    page.close()
    assert (errors, hosts) == ([], {"127.0.0.1"})


def settled(page):
    page.wait_for_selector("body[aria-busy=false]")


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settled(page)


def balance(page, server, text=TODAY):
    server.upload(text)
    page.goto(f"{server.address}#line")
    settled(page)


def solve(page):
    page.click("#solve")
    page.wait_for_selector("#stop")
    page.wait_for_selector("#solve")


def centre(page, selector):
    box = page.locator(selector).first.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def carry(page, task, station):
    page.mouse.move(*centre(page, f'[data-task="{task}"]'))
    page.mouse.down()
    page.mouse.move(*centre(page, f'[data-station="{station}"] .column rect'), steps=3)
    page.wait_for_selector(".column.target:is(.fits, .breaks, .order)")


def let_go(page):
    page.mouse.up()
    settled(page)


def drawn(page):
    """The station of each task on the chart."""
    pairs = "all => all.map(task => [task.dataset.task, +task.closest('.station').dataset.station])"
    return dict(page.eval_on_selector_all(".task", pairs))


def tiles(page):
    return dict(zip(*(page.locator(f".tiles {part}").all_inner_texts() for part in ("dt", ".value")), strict=True))


def downloaded(page, name, folder):
    with page.expect_download() as download:
        page.locator("#takeaway").get_by_role("button", name=name).first.click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_the_whole_way_from_a_file_with_a_doubt_to_its_downloads(page, server, mmalb, tmp_path):
    page.goto(server.address)
    settled(page)
    page.evaluate(DROP, ["lamp.csv", WITH_A_DOUBT])
    expect(page.locator(".cells .asked")).to_have_text("2-4")
    expect(page.get_by_label("Role of column F")).to_have_value("ignore")
    press(page, "2 to 4")
    press(page, "Balance this line")
    page.get_by_label("Demand for Desk").fill("2")
    page.get_by_role("textbox", name="Cycle time").fill("50")
    solve(page)
    expect(page.locator("#verdict")).to_contain_text("Optimal")
    solved = drawn(page)
    assert tiles(page)["Stations"] == tiles(page)["Lower bound"] == "4"

    carry(page, "8", 1)
    expect(page.locator("#carried")).to_contain_text("before its predecessor '7'")
    let_go(page)
    assert drawn(page) == {**solved, "8": 1}
    expect(page.locator("#rules")).to_contain_text("Task '8' at station 1 comes before its predecessor '7'")
    assert page.locator('.task.broken[data-task="7"]').count() == 2
    assert "optimal" not in page.inner_text("#figures").lower()
    press(page, "Undo")
    assert (drawn(page), page.inner_text("#rules")) == (solved, "")

    press(page, "Keep this plan")
    carry(page, "8", 5)
    let_go(page)
    press(page, "Pin here")
    expect(page.locator("#solve")).to_have_text("Solve around 1 pin")
    solve(page)
    before = drawn(page), tiles(page), page.inner_text("#comparison")
    assert before[0]["8"] == 5 and "moved" in before[2]
    moved = sum(station != solved[task] for task, station in before[0].items() if task != "8")
    expect(page.locator("#verdict")).to_contain_text(
        f"Solving moved {f'{moved} of 8 tasks' if moved else 'no task'}."
    )

    page.reload()
    settled(page)
    assert (drawn(page), tiles(page), page.inner_text("#comparison")) == before
    assert page.locator('.task.pinned[data-task="8"]').count() == 2

    press(page, "Download")
    report, workbook, line = (downloaded(page, name, tmp_path) for name in ("Report", "Workbook", "Line with"))
    html = report.read_text(encoding="utf-8")
    assert "only at station 5" in html and ", given 1 pin." in html
    assert not re.search(r"--window|plan\.json", html)
    assert mm.read(line).tasks[7].allowed_stations == (5,)
    said = json.loads(mmalb("evaluate", line, workbook, "--json").stdout)
    assert {task: number for number, tasks in enumerate(said["stations"], 1) for task in tasks} == before[0]
    assert said["valid"] and said["settings"]["demand"] == {"Desk": 2, "Floor": 1}
    assert {name: before[1][name] for name in ("Stations", "Efficiency", "Makespan", "Cycle time")} == {
        "Stations": str(said["station_count"]),
        "Efficiency": amounts.percent(said["eta_avg"]),
        "Makespan": amounts.number(said["makespan"]),
        "Cycle time": amounts.number(said["cycle_time"]),
    }


def test_a_sheet_of_settings_and_decimal_loads_can_be_read(page, server):
    page.set_viewport_size({"width": 900, "height": 700})
    server.upload(with_a_plan_sheet(), "line.xlsx")
    page.goto(f"{server.address}#sheet")
    page.get_by_role("button", name="Plan", exact=True).click()
    expect(page.locator(".cells td.used").last).to_have_text("45")
    cut = "all => all.filter(cell => cell.scrollWidth > cell.clientWidth).map(cell => cell.innerText)"
    assert page.eval_on_selector_all(".cells td.used", cut) == []
    press(page, "Balance this line")
    page.locator('[data-task="a"]').first.click()
    assert page.locator("#bars .load").all_text_contents()[:2] == ["107.25", "107.25"]
    first, second = (page.locator("#bars .load").nth(at).bounding_box() for at in (0, 1))
    assert first["x"] + first["width"] < second["x"]
    assert page.eval_on_selector_all(".work :is(thead th, tfoot td)", cut) == []


def test_a_question_that_a_setting_raises_is_answered_beside_it(page, server):
    balance(page, server, "task,predecessors,time (s)\na,,40\nb,a,30\nShift length (min),,480\nShifts per day,,2\n")
    page.get_by_label("Demand for A").fill("1200")
    page.keyboard.press("Enter")
    press(page, "57600 s a day = 480 min × 2")
    expect(page.get_by_role("textbox", name="Working time")).to_have_value("57600")
    expect(page.locator("#settings")).to_contain_text("1200 units in 57600 s (960 min, 16 h). A unit every 48 s.")


def test_the_keyboard_moves_pins_and_undoes(page, server):
    balance(page, server)
    today = drawn(page)
    page.focus("#chart")
    for key in ("End", "ArrowUp", "Space", "ArrowLeft"):
        page.keyboard.press(key)
    expect(page.locator("#spoken")).to_have_text("Station 2 keeps every rule")
    page.keyboard.press("Escape")
    assert drawn(page) == today
    for key in ("Space", "ArrowLeft", "Enter", "p"):
        page.keyboard.press(key)
    settled(page)
    assert (drawn(page), server.ask("state")["plan"]["pins"]) == ({**today, "f": 2}, ["f"])
    for key in ("Control+z", "Control+z"):
        page.keyboard.press(key)
    settled(page)
    assert drawn(page) == today
    page.keyboard.press("Control+y")
    settled(page)
    assert drawn(page)["f"] == 2


def test_a_cell_a_column_and_a_row_are_put_right_where_they_are(page, server):
    server.upload(WITH_A_DOUBT.replace("2-4", "3 4").replace("15,15", "15,abc"))
    page.goto(server.address)
    expect(page.locator(".cells td.fault")).to_have_text("abc")
    press(page, "Correct the cell")
    expect(page.locator("#cell-text")).to_be_focused()
    page.keyboard.type("17\n")
    expect(page.locator("#questions")).to_contain_text("8 tasks, 2 models")
    page.get_by_label("Role of column F").select_option("time")
    expect(page.locator("#questions")).to_contain_text("8 tasks, 3 models")
    page.get_by_role("cell", name="Pack").click()
    page.get_by_label("Row 10 is").select_option("ignore")
    expect(page.locator("#questions")).to_contain_text("7 tasks, 3 models")
    press(page, "Take back: Cell E5")
    expect(page.locator(".cells td.fault")).to_have_text("abc")


def test_what_was_read_is_shown_and_the_demand_is_taken_as_typed(page, server):
    server.upload("task,predecessors,A,B,C\na,,4,,4\nb,a,3,5,5\n")
    page.goto(server.address)
    expect(page.locator(".cells .skipped")).to_have_text("skips")
    expect(page.locator("#questions")).to_contain_text("B: skips task a")
    press(page, "Balance this line")
    page.get_by_label("Demand for A").click()
    for volume, following in (("240", "B"), ("120", "C"), ("60", "A")):
        page.keyboard.type(volume)
        page.get_by_label(f"Demand for {following}").click()
        settled(page)
    assert server.ask("state")["line"]["form"]["typed"]["demand"] == {"A": "240", "B": "120", "C": "60"}
    page.get_by_label("Demand for A").fill("")
    page.keyboard.press("Tab")
    settled(page)
    assert server.ask("state")["line"]["form"]["typed"]["demand"] == {"A": "1", "B": "120", "C": "60"}


def test_a_long_line_is_drawn_as_it_improves_and_can_be_stopped(page, server, tmp_path):
    balance(page, server, never_proved(tmp_path).read_text())
    page.get_by_label("Up to").select_option("300")
    page.click("#solve")
    expect(page.locator(".tiles")).to_contain_text("so far")
    assert 0 < len(drawn(page)) < 300
    page.click("#stop")
    page.wait_for_selector("#solve")
    last = server.ask("state")["plan"]["stations"][-1]["tasks"][0]
    page.get_by_label("Find a task").fill(last)
    page.keyboard.press("Enter")
    expect(page.locator(".task.selected").first).to_be_in_viewport()


def test_names_from_a_file_stay_text_under_a_policy_that_runs_no_other_script(page, server):
    tag = "<img src=x onerror=document.title=1>"
    tasks = [{"id": tag, "name": f"</text>{tag}", "times": [6, 6], "current_station": 1}]
    tasks.append({"id": "__proto__", "times": [6, 6], "predecessors": [tag], "current_station": 1})
    server.upload(json.dumps({"format": 1, "models": [tag, "constructor"], "cycle_time": 10, "tasks": tasks}), tag)
    page.goto(server.address)
    expect(page.locator(".cells")).to_contain_text(tag)
    press(page, "Balance this line")
    page.locator(".task").first.click()
    press(page, "Download")
    for part in ("#header", "#settings", "#legend", "#rules", "#inspector", "#remarks", "#takeaway"):
        expect(page.locator(part)).to_contain_text(tag)
    assert page.locator("img").count() == 1  # the icon
    with pytest.raises(Exception, match="TrustedHTML"):
        page.evaluate("document.body.innerHTML = '<b>'")
    policy = server.raw(f"/?token={server.token}").headers["Content-Security-Policy"]
    assert "default-src 'none'; script-src 'self';" in policy and "unsafe" not in policy


def test_a_tab_that_is_behind_changes_nothing_and_a_server_that_is_gone_is_named(page, tmp_path):
    with Server(tmp_path) as server:
        balance(page, server)
        server.do("move", task="f", station=2)
        press(page, "Keep this plan")
        expect(page.locator("#notice")).to_contain_text("another tab")
        assert (drawn(page)["f"], server.ask("state")["plan"]["comparison"]) == (2, None)
    press(page, "Undo")
    expect(page.locator("#notice")).to_contain_text("The server has stopped")
