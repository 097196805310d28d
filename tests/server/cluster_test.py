"""A Slurm that is closed, slow or at a limit. These run under tests/server/with-slurm."""
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import pytest

from tests.support.service import ENDLESS, Daemon, eventually

SLURM = ("--launcher", "slurm")
SBATCH = shutil.which("sbatch")

slow = pytest.mark.skipif("AMRC_FAULTS" not in os.environ, reason="it waits for Slurm's own timeouts")


def slurm(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@pytest.fixture(autouse=True)
def no_orphan(daemon: Daemon) -> Iterator[None]:
    yield
    eventually(lambda: slurm("squeue", "--noheader") == "")


def has_waited(daemon: Daemon) -> bool:
    return "waits: sbatch failed" in (daemon.folder / "daemon.log").read_text()


def test_a_job_waits_for_a_partition_that_is_drained_as_it_queues_again(daemon: Daemon) -> None:
    daemon.environment["SQUEUE_ACCOUNT"] = "another"
    daemon.start(*SLURM)
    job = daemon.submit(*ENDLESS)
    daemon.await_steps(job)
    slurm("scontrol", "update", "PartitionName=small", "State=DRAIN")
    try:
        os.kill(daemon.workers(job)[0], signal.SIGUSR1)
        eventually(lambda: has_waited(daemon))
    finally:
        slurm("scontrol", "update", "PartitionName=small", "State=UP")
    daemon.await_steps(job)
    assert daemon.job(job)["restarts"] == 1
    daemon.ask("cancel", job)
    assert "drain" in daemon.warnings(job)
    daemon.assert_each_step_once(job)


@pytest.mark.parametrize("first_time", [
    "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit'; echo \"sbatch: error: Batch job submission failed: Job "
    "violates accounting/QOS policy (job submit limit, user's size and/or time limits)\"",
    f"{SBATCH} --hold \"$@\"; echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv'",
], ids=["limit", "lost answer"])
def test_a_submission_that_is_put_off_is_made_again(daemon: Daemon, first_time: str) -> None:
    daemon.put_on_path("sbatch", f'if [ $# -gt 1 ] && mkdir {daemon.folder}/once; then {first_time}; exit 1; fi\n'
                                 f'exec {SBATCH} "$@"')
    daemon.start(*SLURM, "--slurm-time", "4")
    daemon.ask("wait", daemon.submit())
    assert has_waited(daemon) and daemon.job("1")["restarts"] == 0


def test_an_option_that_would_hide_jobs_is_refused_and_the_margin_fits_the_limit(daemon: Daemon) -> None:
    for option in ("--job-name=x", "-Jx", "--clusters=other", "--cluster=other", "--array=1-3"):
        assert "could not follow a job" in daemon.start(*SLURM, f"--slurm-option={option}")
    assert "cut from 300 to 60" in daemon.start(*SLURM, "--slurm-time", "0:04:00", "--slurm-option=--wait-all-nodes=1")
    assert "cut from" not in daemon.start(*SLURM, "--slurm-time", "1-0")


def test_the_accounts_say_how_a_forgotten_job_ended(daemon: Daemon) -> None:
    daemon.start(*SLURM, "--slurm-option=--hold")
    job = daemon.submit()
    eventually(lambda: slurm("squeue", "--noheader"))
    daemon.stop()
    slurm("scancel", "--me")
    daemon.put_on_path("squeue", "")
    daemon.put_on_path("sacct", "echo 'CANCELLED by 1000'")
    daemon.start(*SLURM)
    assert "cancelled" in daemon.ask("wait", job, code=1)


@slow
def test_a_silent_controller_is_outlasted(daemon: Daemon) -> None:
    controller = int((Path(os.environ["SLURM_CONF"]).parent / "slurmctld.pid").read_text())
    daemon.start(*SLURM)
    daemon.ask("wait", daemon.submit())
    os.kill(controller, signal.SIGSTOP)
    try:
        job = daemon.submit()
        eventually(lambda: has_waited(daemon))
    finally:
        os.kill(controller, signal.SIGCONT)
    daemon.ask("wait", job)
    daemon.assert_each_step_once(job)


@slow
def test_a_stall_is_noticed_but_a_suspension_is_none_and_squeue_is_seldom_asked(daemon: Daemon) -> None:
    calls = daemon.folder / "calls"
    daemon.put_on_path("squeue", f'echo >> {calls}; exec {shutil.which("squeue")} "$@"')
    daemon.start(*SLURM, "--stall-seconds", "8")
    job = daemon.submit(*ENDLESS, ranks=2)
    daemon.await_steps(job)
    number = slurm("squeue", "--noheader", "--format=%i").strip()
    before = len(calls.read_text())
    slurm("scontrol", "suspend", number)
    time.sleep(20)
    assert len(calls.read_text()) - before <= 7
    slurm("scontrol", "resume", number)
    daemon.await_steps(job)
    assert daemon.job(job)["restarts"] == 0
    os.kill(daemon.workers(job)[1], signal.SIGSTOP)
    eventually(lambda: daemon.job(job)["restarts"] == 1)
    daemon.await_steps(job)
    daemon.ask("cancel", job)
    daemon.assert_each_step_once(job)
