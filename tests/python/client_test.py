import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest

import amrc

ROOT = Path(__file__).parents[2]
ENDLESS = {"boundary.top.uy": "0.004 * min(1, 1e6 * t)", "time.steps": 5_000_000, "output.every": 0}


def test_a_dict_runs_and_its_events_history_and_files_agree(daemon, plate, tmp_path):
    with amrc.Client(daemon.address) as client:
        job = client.submit(plate, {"name": "=é", "material.toughness": np.float32(2.5)}, ranks=2)
        events = list(client.events(job, snapshots="all"))
        assert client.wait(job).name == "=é"
        history = client.history(job)
        steps = [event for event in events if isinstance(event, amrc.Step)]
        assert history["step"].tolist() == [step.step for step in steps] == list(range(1, 71))
        assert history["converged"].all()
        np.testing.assert_allclose(history["reaction_top_y"], [step.measures["reaction_top_y"] for step in steps])
        assert events[-1].state == "succeeded"
        assert client.summary(job)["case"]["material"][0]["toughness"] == 2.5

        snapshots = [event for event in events if isinstance(event, amrc.Snapshot)]
        assert len(snapshots) == 7
        for snapshot in [*snapshots, client.snapshot(job)]:
            assert len(snapshot.cells) == history["cells"][snapshot.step - 1]
            area = np.abs(np.linalg.det(np.diff(snapshot.points[snapshot.cells], axis=1))).sum() / 2
            assert area == pytest.approx(1 - 0.001)
            top = snapshot.points[:, 1] == 1
            np.testing.assert_allclose(snapshot.displacement[top, 1], 0.007 * snapshot.time, 1e-6)
        assert snapshot.points[snapshot.phase_field < 0.05, 0].max() == 1

        client.fetch(job, tmp_path)
        assert (tmp_path / "history.csv").read_bytes() == client.read(job, "history.csv")
        assert len(list(tmp_path.glob("fields/*.pvtu"))) == 7


def test_a_file_goes_with_its_mesh_includes_and_tables(daemon, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/the nodes.inp").write_text("*Node\n1, 0, 0\n2, 1, 0\n3, 0, 1\n")
    (tmp_path / "parts/deck.inp").write_text("*Include, input=the nodes.inp\n*Element, type=CPS3\n1, 1, 2, 3\n")
    (tmp_path / "load.csv").write_text("0,0\n1,0.25\n")
    (tmp_path / "case.toml").write_text("""
        mesh.file = "parts/deck.inp"
        model = { plane = "stress", fracture = "none" }
        table = [{ name = "load", file = "load.csv" }]
        material = [{ young = 100, poisson = 0.3 }]
        boundary = [{ where = "x > -1e9", ux = "load(t)", uy = 0 }]
        time = { end = 1, steps = 1 }""", encoding="utf-16")
    with amrc.Client(daemon.address) as client:
        assert (client.snapshot(client.submit(tmp_path / "case.toml")).displacement[:, 0] == 0.25).all()


def test_the_stream_is_rejoined_after_a_restart_and_the_job_obeys(daemon, plate):
    with amrc.Client(daemon.address) as client:
        job = client.submit(plate, ENDLESS)
        steps, last = [], None
        for event in client.events(job):
            if isinstance(event, amrc.Step):
                steps.append(event.step)
                if event.step == 3:
                    daemon.process.kill()
                    daemon.stop()
                    daemon.start()
                    last = client.steer(job, theta=0.25).step
            if isinstance(event, amrc.Steering):
                assert (event.step, event.values) == (last, {"adapt.theta": 0.25})
                break
        assert steps == list(range(1, last))
        assert client.pause(job).state == "paused"
        assert client.cancel(client.fork(job, {"adapt.radius": 4})).state == "cancelled"
        assert client.cancel(client.resume(job)).state == "cancelled"
        with pytest.raises(amrc.JobFailed, match="cancelled"):
            client.wait(job)
        client.delete(job)
        assert [each.id for each in client.jobs()] == ["2"]


def test_each_failure_has_its_exception(daemon, plate, tmp_path):
    client = amrc.Client(daemon.address)
    with pytest.raises(amrc.BadInput, match="tougness.*toughness"):
        client.submit(plate, {"material.tougness": 1})
    with pytest.raises(amrc.BadInput, match="missing.toml"):
        client.submit(tmp_path / "missing.toml")
    with pytest.raises(amrc.NotFound):
        client.job("7")
    with pytest.raises(amrc.Unavailable):
        amrc.Client(f"unix:{tmp_path}/nothing").jobs()
    flags = ["--tokens", tmp_path / "tokens"]
    token = subprocess.check_output(["amrcd", *flags, "token", "add", "reader", "--role", "read"], text=True)
    daemon.stop()
    daemon.start(*flags)
    with pytest.raises(amrc.NotAllowed):
        client.jobs()
    assert amrc.Client(daemon.address, token=token).jobs() == []
    with pytest.raises(amrc.NotAllowed):
        amrc.Client(daemon.address, token=token).submit(plate)


def test_the_examples_steer_and_find_the_toughness(daemon):
    def run(name):
        environment = dict(os.environ, AMRC_SERVER=daemon.address, PYTHONPATH=Path(amrc.__file__).parents[1])
        return subprocess.check_output([sys.executable, ROOT / "examples/python" / name], env=environment, text=True)

    assert "θ = 0.3 holds from step" in run("steer_theta.py")
    assert float(run("fit_toughness.py").split()[-1]) == pytest.approx(2.7, abs=0.1)


BAR = {"model": {"plane": "stress", "fracture": "none"}, "material": [{"young": 1000, "poisson": 0}],
       "boundary": [{"name": "top", "on": "top", "uy": 0.001}, {"on": "bottom", "ux": 0, "uy": 0}],
       "time": {"end": 1, "steps": 1}, "adapt": {"accuracy": 0}}


def test_a_geometry_is_meshed_as_the_command_line_does(daemon, tmp_path):
    shutil.copy(ROOT / "tests/readers/samples/plate.geo", tmp_path)
    case = tmp_path / "case.json"
    case.write_text(json.dumps({**BAR, "parameters": {"h": 1}, "mesh": {"file": "gone.geo", "size": "h / 2"}}))
    checked = subprocess.run(["amrc", "--json", "check", case, "--set", "parameters.h=0.3", "--set",
                              "mesh.file=plate.geo"], capture_output=True, check=True)
    with amrc.Client(daemon.address) as client:
        history = client.history(client.wait(client.submit(case, {"parameters.h": 0.3, "mesh.file": "plate.geo"})))
        assert history["reaction_top_y"] == pytest.approx([2])
        assert history["cells"] == [json.loads(checked.stdout)["cells"]]
        (tmp_path / "bad.geo").write_text("Point(1) = {0, 0;\n")
        with pytest.raises(amrc.BadInput, match="syntax error"):
            client.submit({**BAR, "mesh": {"file": tmp_path / "bad.geo"}})


def test_two_files_of_one_name_are_refused_unless_one_replaces_the_other(daemon, tmp_path):
    for folder, value in (("a", 0.001), ("b", 0.002)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "load.csv").write_text(f"0,0\n1,{value}\n")
    first, second = tmp_path / "a/load.csv", tmp_path / "b/load.csv"
    case = {**BAR, "mesh": {"shape": "rectangle", "from": [0, 0], "to": [1, 1], "size": 0.5},
            "table": [{"name": "load", "file": first}, {"name": "other", "file": first}]}
    with amrc.Client(daemon.address) as client:
        with pytest.raises(amrc.BadInput, match="same name"):
            client.submit(case, {"table.other.file": second})
        job = client.submit(case, {"table.load.file": second, "table[1].file": second, "boundary.top.uy": "load(t)"})
        assert client.history(client.wait(job))["reaction_top_y"] == pytest.approx([2])


def test_a_micrograph_travels_with_its_case(daemon, tmp_path):
    matplotlib.image.imsave(tmp_path / "halves.png", [[0, 1]], cmap="gray")
    case = {**BAR, "mesh": {"shape": "rectangle", "from": [0, 0], "to": [1, 1], "size": 0.05},
            "field": [{"name": "grey", "file": "halves.png"}]}
    (tmp_path / "bar.json").write_text(json.dumps(case))
    stiffer = "1000 * (1 + 2 * grey)"
    submitted = subprocess.run(["amrc", "--server", daemon.address, "submit", tmp_path / "bar.json", "--set",
                                f"material.young={stiffer}"], capture_output=True, check=True, text=True)
    with amrc.Client(daemon.address) as client:
        plain, ours, theirs = (client.history(client.wait(job))["reaction_top_y"][-1] for job in (
            client.submit(tmp_path / "bar.json"), client.submit(tmp_path / "bar.json", {"material.young": stiffer}),
            submitted.stdout.strip()))
        assert ours == theirs == pytest.approx(2 * plain, rel=0.02)


def test_an_editable_installation_has_the_api(tmp_path):
    for name in ("client/python", "proto"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("api.binpb"))
    for name in ("pyproject.toml", "setup.py"):
        shutil.copy(ROOT / name, tmp_path)
    subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv"],
                   check=True)
    python = tmp_path / "venv/bin/python"
    subprocess.run([python, "-m", "pip", "-q", "install", "--no-index", "--no-deps", "--no-build-isolation", "-e",
                    tmp_path], check=True)
    found = subprocess.run([python, "-I", "-c", "import amrc; print(amrc.__file__)"], capture_output=True, check=True)
    assert found.stdout.decode().startswith(str(tmp_path / "client"))


def test_fetching_a_job_that_never_started_keeps_earlier_results(daemon, plate, tmp_path):
    for name in ("history.csv", "summary.json"):
        (tmp_path / name).write_text("earlier")
    with amrc.Client(daemon.address) as client:
        ahead, waiting = client.submit(plate, ENDLESS, ranks=2), client.submit(plate)
        for job in (waiting, ahead):
            client.cancel(job)
        with pytest.warns(UserWarning, match="are kept"):
            client.fetch(waiting, tmp_path)
    assert (tmp_path / "summary.json").read_text() == "earlier"
