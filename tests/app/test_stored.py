"""Work outlives the server, and the command says what keeps it from starting."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from app_lines import TODAY, stations_of, tiles_of
from app_server import Server

import mmalb_deap as mm
from mmalb_deap.app import takeaway
from mmalb_deap.app.session import Session
from mmalb_deap.app.state import state_of
from mmalb_deap.app.store import Store
from mmalb_deap.app.work import MOST_STEPS

SAMPLE = Path(__file__).parents[1] / "samples" / "work-1"


@pytest.fixture
def session(tmp_path):
    session = Session(Store(tmp_path))
    session.open("today.csv", TODAY.encode())
    session.move("f", 2)
    return session


def test_a_restart_keeps_the_work_and_changes_the_token(tmp_path):
    (file := tmp_path / "today.csv").write_text(TODAY)
    with Server(tmp_path / "home", file) as first:
        first.do("keep", on=True)
        first.do("move", task="f", station=2)
        first.do("pin", tasks=["f"], on=True)
        first.do("move", task="c", station=1)
        before = first.do("undo")
    with Server(tmp_path / "home", "--port", first.port) as second:
        after = second.ask("state")
        assert (second.port, second.token == first.token) == (first.port, False)
        assert [after[key] for key in ("plan", "undo", "redo")] == [before[key] for key in ("plan", "undo", "redo")]
    assert file.read_text() == TODAY


def test_the_sample_opens_whole(tmp_path):
    session = Session(Store(shutil.copytree(SAMPLE, tmp_path / "home")))
    session.resume_latest()
    state = json.loads(json.dumps(state_of(session)))
    assert state["notice"].startswith("Resumed: this is where you left off")
    assert state["line"]["answers"] == ["Cell E5 reads “17”", "Dash: range"]
    assert (state["plan"]["pins"], stations_of(state)[4], tiles_of(state)["Cycle time"]) == (["8"], ["8"], "50")
    assert state["plan"]["comparison"]["moved"] and state["redo"] == "Move 8 to station 1"
    assert json.loads(takeaway.download(session.scene(), "plan.json"))["lower_bound"] == 4


def test_each_file_has_its_own_work(session):
    session.open("today.csv", TODAY.replace("f,,1,1", "f,,2,2").encode())
    assert session.scene().plan.station_of["f"] == 3
    session.open("today.csv", TODAY.encode())
    assert session.scene().plan.station_of["f"] == 2 and "left off" in session.notice


def test_only_the_oldest_steps_are_dropped(session):
    for n in range(MOST_STEPS + 1):
        session.pin(["f"], n % 2 == 0)
    assert (len(session.work.steps), session.scene().pins) == (MOST_STEPS, {"f": 2})


@pytest.mark.parametrize("damage", ["", "[]", '{"format": 1}'])
def test_damaged_work_is_set_aside(session, tmp_path, damage):
    (stored,) = tmp_path.glob("*/work.json")
    stored.write_text(damage)
    assert session.store.recent() == []
    session.open("today.csv", TODAY.encode())
    (aside,) = tmp_path.glob("*/damaged-*.json")
    assert aside.read_text() == damage and aside.name in session.notice


def test_work_of_a_newer_version_is_left_alone(session, tmp_path):
    (stored,) = tmp_path.glob("*/work.json")
    stored.write_text('{"format": 2}')
    with pytest.raises(mm.InputError, match="Upgrade"):
        session.open("today.csv", TODAY.encode())
    assert stored.read_text() == '{"format": 2}'


def test_work_that_cannot_be_saved_goes_on_with_a_warning(session, tmp_path):
    shutil.rmtree(tmp_path / session.work.file.digest)
    session.move("f", 1)
    assert session.scene().plan.station_of["f"] == 1 and "cannot be saved" in session.notice


def test_without_the_extra_the_command_says_what_to_install():
    program = "import sys; sys.modules['uvicorn'] = None; from mmalb_deap.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", program, "app"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "") and 'pip install ".[app]"' in done.stderr


def test_a_port_that_is_taken_or_a_missing_file_is_named(server, mmalb, tmp_path, monkeypatch):
    monkeypatch.setenv("MMALB_APP_HOME", str(tmp_path))
    assert f"cannot listen on port {server.port}" in mmalb("app", "--no-browser", "--port", server.port).stderr
    assert "nowhere.csv: there is no such file" in mmalb("app", "nowhere.csv", "--no-browser").stderr
