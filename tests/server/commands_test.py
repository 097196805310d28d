"""No command deletes work unasked, and Ctrl-C always works."""
import json
import os
import signal
from pathlib import Path

import pytest

from tests.support.service import BLOCK, ENDLESS, Daemon, amrc, eventually, processes_with, rows_of, sets, started


def interrupt(*arguments: object, beyond: int = 0) -> int:
    """Presses Ctrl-C some steps beyond the given one, and returns the step that the run paused at."""
    with started(*arguments) as client:
        assert client.stdout
        assert any(line.startswith(f"step {beyond + 3} ") for line in client.stdout)
        client.send_signal(signal.SIGINT)
        return int(client.communicate(timeout=120)[0].split("paused at step ")[1].split(",")[0])


def save_study(daemon: Daemon, count: int, *settings: str) -> Path:
    study = daemon.folder / "study.toml"
    study.write_text(f'case = "{daemon.case}"\n' + "".join(f"set.{setting}\n" for setting in settings) +
                     f'seeds = {{ key = "material.young", from = 1001, to = {1000 + count} }}')
    return study


def test_other_runs_in_the_same_folder_leave_a_checkpoint_alone(daemon: Daemon) -> None:
    out = daemon.folder / "out"
    x, y = (("run", daemon.case, "--out", out, *sets(*ENDLESS, f"name={name}")) for name in "xy")
    first = interrupt(*x)
    assert "keeps the checkpoints of 1 unfinished job" in amrc("run", daemon.case, "--out", out)
    other = interrupt(*y)
    second = interrupt(*x, beyond=first)
    interrupt("resume", out, beyond=second)
    log = (out / "worker.log").read_text()
    assert 'runs "x"' in log and f"checkpoint of step {first}\n" in log and f"checkpoint of step {second}\n" in log
    interrupt(*y, beyond=other)
    assert f"checkpoint of step {other}\n" in (out / "worker.log").read_text()


def test_resume_leaves_an_interrupted_study_alone(daemon: Daemon) -> None:
    out = daemon.folder / "out"
    with started("study", save_study(daemon, 3, *ENDLESS), "--cores", 1, "--out", out) as client:
        eventually(lambda: (out / ".amrc/jobs/3").exists() and (out / ".amrc/jobs/1/results/history.csv").exists())
        client.send_signal(signal.SIGINT)
        assert client.wait(60) == 1
    eventually(lambda: not processes_with(str(out)))
    assert "give its command again" in amrc("resume", out, code=2)
    assert len(list(out.glob(".amrc/jobs/*"))) == 3


def test_a_study_retries_failed_jobs_and_fits_a_short_queue(daemon: Daemon) -> None:
    command = ("study", save_study(daemon, 5), "--ranks", 2, "--out", daemon.folder / "out")
    daemon.put_on_path("mpiexec", "exit 1")
    daemon.start("--max-queue", "2")
    daemon.ask(*command, code=1)
    assert [row["state"] for row in rows_of(daemon.folder / "out/study.csv")] == 5 * ["failed"]
    (daemon.folder / "bin/mpiexec").unlink()
    daemon.ask(*command)
    forces = [float(row["peak_force"]) for row in rows_of(daemon.folder / "out/study.csv")]
    assert forces == pytest.approx([1.001, 1.002, 1.003, 1.004, 1.005])


def test_a_study_ends_however_much_its_daemon_logs(daemon: Daemon) -> None:
    # Each failure logs the long path of its case. Together they are more than a pipe holds.
    daemon.case = daemon.folder.joinpath(*14 * ["f" * 250], "block.toml")
    daemon.case.parent.mkdir(parents=True)
    daemon.case.write_text(BLOCK.replace("0.001 * t", "1e-5 / (t - 0.5)"))
    study = save_study(daemon, 25)
    amrc("study", study, "--out", daemon.folder / "out", code=1)
    assert [row["state"] for row in rows_of(daemon.folder / "out/study.csv")] == 25 * ["failed"]
    assert not (daemon.folder / "out/.amrc").exists()


def test_a_fetch_removes_only_what_a_run_left_and_only_for_new_results(daemon: Daemon) -> None:
    daemon.start()
    out = daemon.folder / "out"
    daemon.ask("run", daemon.case, "--out", out, *sets('probe=[{name = "cut", from = [0, 0], to = [1, 1]}]'))
    (out / "fields/step_000010_notes.csv").write_text("the user's own")
    before = {path: path.read_bytes() for path in out.rglob("*.*")}
    assert out / "fields/step_000010_cut.csv" in before
    blocker, waiting = daemon.submit(*ENDLESS), daemon.submit(ranks=2)
    daemon.ask("cancel", waiting)
    daemon.ask("cancel", blocker)
    assert "keeps those of an earlier run" in daemon.ask("fetch", waiting, "--out", out)
    assert {path: path.read_bytes() for path in out.rglob("*.*")} == before
    daemon.ask("run", daemon.case, "--out", out, *sets("time.steps=3"))
    assert sorted(path.name for path in out.glob("fields/*")) == ["step_000003.vtu", "step_000010_notes.csv"]


def test_ctrl_c_stops_a_run_that_is_meshing(daemon: Daemon) -> None:
    geometry = daemon.folder / "slow.geo"
    geometry.write_text("For i In {1:1e6}\nFor j In {1:1e6}\nEndFor\nEndFor\n")
    with started("run", daemon.case, "--out", daemon.folder / "out", *sets('mesh={file = "slow.geo"}')) as client:
        eventually(lambda: processes_with(str(geometry)))
        client.send_signal(signal.SIGINT)
        assert client.wait(60) == 1
    eventually(lambda: not processes_with(str(daemon.folder)))


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP])
def test_ctrl_c_stops_a_run_that_has_lost_its_daemon(daemon: Daemon, blow: int) -> None:
    daemon.start()
    with started("--server", daemon.address, "--reconnect", 1000, "run", daemon.case, "--out", daemon.folder / "out",
                 *sets(*ENDLESS)) as client:
        assert client.stdout and any(line.startswith("step 3 ") for line in client.stdout)
        os.kill(daemon.pid, blow)
        client.send_signal(signal.SIGINT)
        assert "job 1 is left to the daemon" in client.communicate(timeout=60)[0]


def test_run_takes_the_cores_that_it_may_use_for_a_cracking_solid(daemon: Daemon) -> None:
    solid = sets('mesh={shape = "box", from = [0, 0, 0], to = [1, 1, 1], size = 0.5}', "time.steps=1",
                 'model={fracture = "at1", length = 0.2}', "material.toughness=1", "boundary.1.ux=0", "boundary.1.uz=0",
                 'boundary.2={on = "bottom", ux = 0}', "adapt.accuracy=0", "adapt.h_min=0.03")

    def ranks(cores: set[int], *arguments: str) -> int:
        os.sched_setaffinity(0, cores)
        try:
            amrc("run", daemon.case, "--out", daemon.folder / "out", *arguments)
        finally:
            os.sched_setaffinity(0, allowed)
        return int(json.loads((daemon.folder / "out/summary.json").read_text())["ranks"])

    allowed = os.sched_getaffinity(0)
    assert ranks(allowed, *solid) == min(len(allowed), 2)
    assert ranks(allowed, *solid, *sets("adapt.h_min=0.2")) == 1  # it could never have many cells
    assert ranks({min(allowed)}, *solid) == ranks(allowed, *solid, "--ranks", "1") == ranks(allowed) == 1
