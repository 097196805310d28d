"""Several ranks that share their files, and the threads of one."""
import json
from pathlib import Path

import meshio
import pytest

from tests.support.service import ENDLESS, Daemon, rows_of, sets

NOTCHED = (
    "mesh.size=0.1", "mesh.notches=[{from = [0, 0.5], to = [0.4, 0.5]}]", "model={plane = 'stress', length = 0.06}",
    "material.0={young = 1000, poisson = 0.3, toughness = 0.001, tensile_strength = 2, compressive_strength = 9}",
    "output.every=0", "boundary.top.uy=0.002 * t")


def pieces(daemon: Daemon, job: str) -> list[Path]:
    return sorted((daemon.results(job) / "fields").glob("*.vtu"))


def damage(files: list[Path]) -> float:
    """The integral of 1 - v."""
    total = 0.0
    for mesh in map(meshio.read, files):
        cells = mesh.cells_dict["triangle"]
        a, b = (mesh.points[cells[:, k]] - mesh.points[cells[:, 0]] for k in (1, 2))
        areas = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
        total += (areas * (1 - mesh.point_data["phase_field"].ravel()[cells].mean(axis=1))).sum()
    return total


def test_five_ranks_write_three_files_of_each_kind_from_which_others_go_on(daemon: Daemon) -> None:
    daemon.start("--cores", "5")
    half = ("time.end=0.5", "time.steps=5")
    one, five = daemon.submit(*NOTCHED, *half), daemon.submit(*NOTCHED, *half, ranks=5)
    daemon.ask("wait", five)
    folder = daemon.results(five).parent
    assert [len(found) for found in (pieces(daemon, five), list(folder.glob("checkpoints/*/part_*")),
                                     list(folder.glob("snapshots/step_*")))] == [3, 3, 3]
    assert damage(pieces(daemon, one)) > 0
    assert damage(pieces(daemon, five)) == pytest.approx(damage(pieces(daemon, one)), rel=1e-3)
    work = [json.loads((daemon.results(job) / "summary.json").read_text())["work"] for job in (one, five)]
    assert work[1]["rank_cells"] < work[0]["rank_cells"] / 3
    assert work[0]["rank_sent_bytes"] == 0 < work[1]["rank_sent_bytes"]

    forks = [daemon.ask("fork", job, "--ranks", ranks, *sets("time.end=0.7", "time.steps=7")).split()[-1]
             for job, ranks in ((one, 1), (five, 2))]
    daemon.ask("wait", forks[1])
    alone, shared = (rows_of(daemon.results(job) / "history.csv")[-1] for job in forks)
    assert float(shared["fracture_energy"]) == pytest.approx(float(alone["fracture_energy"]), rel=0.01)


def test_a_job_of_one_rank_takes_the_cores_of_its_threads(daemon: Daemon) -> None:
    daemon.start("--cores", "3", "--threads", "2")
    running, waiting = daemon.submit(*ENDLESS), daemon.submit()
    daemon.await_steps(running)
    assert Path(f"/proc/{daemon.workers(running)[0]}/cmdline").read_bytes().endswith(b"\x001\x002\x00")
    assert daemon.job(waiting)["state"] == "queued"
    daemon.ask("cancel", running)
    daemon.ask("wait", waiting)
    assert "for the local launcher" in daemon.start("--threads", "2", "--launcher", "slurm")
