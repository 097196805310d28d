"""What the daemon notices: stalls, failing ranks, a wrong MPI, a full disk, damaged files and slow clients."""
import fcntl
import json
import os
import re
import resource
import shutil
import signal
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.service import ENDLESS, Daemon, bytes_in, eventually, rows_of

MUMPS = ("solver.linear=mumps", "mesh.size=0.05")


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_stopped_rank_is_noticed_and_its_job_goes_on(daemon: Daemon, ranks: int) -> None:
    daemon.start("--stall-seconds", "2")
    job = daemon.submit(*ENDLESS, ranks=ranks)
    daemon.await_steps(job)
    daemon.ask("checkpoint", job)
    stopped = daemon.workers(job)[-1]
    os.kill(stopped, signal.SIGSTOP)
    assert "from step" in daemon.ask("steer", job, "tolerance=1e-4")
    daemon.await_steps(job)
    assert stopped not in daemon.workers(job)
    daemon.ask("cancel", job)
    assert f"rank {ranks - 1} gave no sign of life" in daemon.warnings(job)
    daemon.assert_each_step_once(job)


def test_a_worker_that_stops_before_its_first_report_is_noticed(daemon: Daemon) -> None:
    daemon.put_on_path("mpiexec", f'mkdir {daemon.folder}/once && kill -STOP $$\nexec {shutil.which("mpiexec")} "$@"')
    daemon.start("--stall-seconds", "1")
    job = daemon.submit(ranks=2)
    daemon.ask("wait", job)
    assert "did not report within 1 s" in daemon.warnings(job)


def test_a_rank_that_fails_alone_with_mumps_fails_the_job(daemon: Daemon) -> None:
    daemon.start()
    blocker = daemon.submit(*ENDLESS)
    job = daemon.submit(*MUMPS, ranks=2)
    (daemon.data / "jobs" / job / "snapshots/step_10_1.pb").mkdir(parents=True)
    daemon.ask("cancel", blocker)
    assert "cannot write a snapshot" in daemon.ask("wait", job, code=1)
    assert daemon.workers(job) == []


def test_mumps_gets_more_workspace_when_it_runs_out(daemon: Daemon) -> None:
    daemon.start()
    job = daemon.submit(*MUMPS, "time.steps=1", "solver.petsc_options=-mat_mumps_icntl_14 -90")
    daemon.ask("wait", job)
    assert float(rows_of(daemon.results(job) / "history.csv")[0]["reaction_top_y"]) == pytest.approx(1)


@pytest.mark.parametrize("script", [
    'echo "HYDRA build details:"; exit 255',
    'shift 2; while [ ! -x "$1" ]; do shift; done; "$@" & "$@"; wait',  # starts copies that do not know of each other
])
def test_the_mpiexec_of_another_mpi_is_named(daemon: Daemon, script: str) -> None:
    daemon.put_on_path("mpiexec", script)
    daemon.start()
    job = daemon.submit(ranks=2)
    assert "belongs to another MPI" in daemon.ask("wait", job, code=1)
    assert not (daemon.results(job) / "history.csv").exists()


def test_a_job_ends_although_the_database_cannot_be_written(daemon: Daemon) -> None:
    daemon.start()
    job = daemon.submit(*ENDLESS)
    daemon.await_steps(job)
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
    assert "the disk is full" in daemon.ask("wait", job, code=1)
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
    daemon.ask("wait", daemon.submit())
    daemon.stop(signal.SIGKILL)
    daemon.start()
    assert daemon.job(job)["state"] == "failed"
    daemon.ask("resume", job)
    daemon.await_steps(job)
    daemon.ask("cancel", job)
    daemon.assert_each_step_once(job)


def test_damaged_results_are_reported_and_the_history_is_restored(daemon: Daemon) -> None:
    daemon.start()
    job = daemon.submit(*ENDLESS, "output.every=5")
    daemon.await_steps(job, 20)
    daemon.ask("pause", job)
    history, fields = daemon.results(job) / "history.csv", daemon.results(job) / "fields"
    before = history.read_text()
    history.write_text(before.replace("\n2,", "\n7,"))
    with (fields / "step_000005.vtu").open("r+b") as file:
        file.seek(3000)
        file.write(b"damage")
    (fields / "step_000015.vtu").unlink()
    daemon.ask("resume", job)
    daemon.await_steps(job)
    daemon.ask("cancel", job)
    for told in (daemon.warnings(job), str(json.loads((daemon.results(job) / "summary.json").read_text())["warnings"])):
        assert "history.csv was damaged" in told
        assert "2 step(s) are damaged or missing, first fields/step_000005.vtu" in told
    assert history.read_text().startswith(before)
    listed = [entry.get("file") for entry in ElementTree.parse(daemon.results(job) / "fields.pvd").iter("DataSet")]
    assert listed[:2] == ["fields/step_000010.vtu", "fields/step_000020.vtu"]


def test_a_lost_database_is_reported_and_no_id_is_used_again(daemon: Daemon) -> None:
    database = daemon.data / "jobs.sqlite"
    daemon.start()
    daemon.ask("wait", daemon.submit())
    assert not (daemon.data / "jobs.sqlite-shm").exists()  # which is not safe on a network's file system
    database.unlink()
    eventually(database.exists)
    daemon.stop()
    backup = database.read_bytes()
    daemon.start()
    assert daemon.job("1")["state"] == "succeeded"
    daemon.ask("wait", daemon.submit())
    daemon.stop()
    database.unlink()
    assert "jobs.sqlite: is missing" in daemon.start()
    database.write_bytes(b"x" * 4096)
    assert "jobs.sqlite: is damaged" in daemon.start()
    database.write_bytes(backup)
    assert "folders up to jobs/2" in daemon.start()
    assert daemon.submit() == "3"


def test_a_file_system_without_locks_is_not_taken_for_another_daemon(daemon: Daemon) -> None:
    daemon.data.mkdir()
    with (daemon.data / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "another daemon" in daemon.start()
    library = daemon.folder / "no_flock.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-x", "c", "-o", library, "-"], check=True, text=True,
                   input="#include <errno.h>\nint flock(int file, int how) { errno = ENOSYS; return -1; }")
    daemon.environment["LD_PRELOAD"] = str(library)
    assert "its file system cannot lock files" in daemon.start()


def test_a_large_backlog_is_delivered_and_deleting_gives_its_space_back(daemon: Daemon) -> None:
    daemon.start()
    empty = bytes_in(daemon.data)
    probes = ", ".join(f'{{name = "gauge_{number:0>55}", at = [0.5, 0.5]}}' for number in range(300))
    job = daemon.submit(*ENDLESS, f"probe=[{probes}]")
    daemon.await_steps(job)
    history = daemon.results(job) / "history.csv"
    os.kill(daemon.pid, signal.SIGSTOP)
    rows = history.read_text().count("\n") + 150  # of 50 kB each
    eventually(lambda: history.read_text().count("\n") > rows)
    os.kill(daemon.pid, signal.SIGCONT)
    eventually(lambda: daemon.job(job)["step"] >= rows)
    daemon.ask("cancel", job)
    assert daemon.job(job)["restarts"] == 0
    daemon.ask("delete", job)
    assert bytes_in(daemon.data) < empty + 100_000


def test_many_small_frames_cost_bytes_in_proportion(daemon: Daemon) -> None:
    def written() -> int:
        return int(Path(f"/proc/{daemon.pid}/io").read_text().split()[3])  # with that of its ended children

    daemon.start()
    job = daemon.submit("time.steps=1500", "output.every=1")
    daemon.ask("wait", job)
    assert len(list(ElementTree.parse(daemon.results(job) / "fields.pvd").iter("DataSet"))) == 1500
    assert written() < 45e6  # fields.pvd alone takes 80 MB if it is written with each frame


def test_a_name_stays_on_its_line_and_a_fork_cannot_end_in_its_past(daemon: Daemon) -> None:
    daemon.start()
    job = daemon.submit(r'name="a\n     9  succeeded\u009b31m\u202e"')
    for text in (daemon.ask("wait", job), daemon.ask("list").partition("\n")[2], daemon.ask("logs", job)):
        assert re.search("a +9  succeeded 31m ", text)
    assert "would end at t = 0.2" in daemon.ask("fork", job, "--set", "time.end=0.2", code=2)
    assert len(json.loads(daemon.ask("list", "--json"))) == 1


class Http:
    def __init__(self, daemon: Daemon) -> None:
        self.port = int(re.findall(r"HTTP on \S+:(\d+)", daemon.start("--http", "127.0.0.1:0"))[0])

    def open(self, text: str) -> socket.socket:
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=60)
        connection.sendall(text.encode())
        return connection

    def get(self, path: str, header: str = "Accept: */*") -> str:
        with self.open(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n{header}\r\n\r\n") as connection:
            return connection.makefile("rb").read().decode()


def test_slow_http_clients_hold_up_nobody(daemon: Daemon) -> None:
    http = Http(daemon)
    form = f'--b\r\nContent-Disposition: form-data; name="case"\r\n\r\n{daemon.case.read_text()}\r\n--b--\r\n'
    with ExitStack() as stack:
        slow = [stack.enter_context(http.open("G")) for _ in range(500)]
        assert http.get("/api/jobs").startswith("HTTP/1.1 200")
        upload = stack.enter_context(http.open(
            "POST /api/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Type: multipart/form-data; boundary=b\r\n"
            f"Content-Length: {len(form)}\r\n\r\n{form[:100]}"))
        time.sleep(5.5)
        upload.sendall(form[100:].encode())
        assert upload.recv(100).startswith(b"HTTP/1.1 200")
        slow[-1].setblocking(False)
        with pytest.raises(BlockingIOError):  # it is still being waited for
            slow[-1].recv(1)
        daemon.stop()


def test_a_range_is_fitted_to_its_file(daemon: Daemon) -> None:
    http = Http(daemon)
    daemon.ask("wait", daemon.submit())
    text = (daemon.results("1") / "history.csv").read_text()
    path = "/api/jobs/1/files/history.csv"
    assert http.get(path, f"Range: bytes={len(text)}-").startswith("HTTP/1.1 416")
    for asked, part in (("2-5", text[2:6]), ("10-999999", text[10:]), ("-7", text[-7:]), ("-999999", text)):
        head, _, body = http.get(path, f"Range: bytes={asked}").partition("\r\n\r\n")
        assert (head[:12], body) == ("HTTP/1.1 206", part)
        assert f"Content-Length: {len(part)}\r" in head + "\r"
