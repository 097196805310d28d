"""From a geometry to a report, by the commands that a new user gives."""
import csv
import json
import subprocess

import matplotlib.image
import numpy as np
import pytest

import amrc

GEOMETRY = """SetFactory("OpenCASCADE");
Rectangle(1) = {-1, -1.5, 0, 2, 3};
Disk(2) = {0, 0, 0, 0.4};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Physical Curve("top's \\ end") = Curve In BoundingBox{-2, 1.4, -1, 2, 1.6, 1};
"""


def command(*arguments, code=0):
    done = subprocess.run(["amrc", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == code, done.stderr
    return done.stdout + (done.stderr if code else "")


def test_a_first_case_runs_as_it_is_and_says_what_happened(tmp_path):
    (tmp_path / "plate.geo").write_text(GEOMETRY)
    (tmp_path / "plate.toml").write_text(command("init", tmp_path / "plate.geo"))
    assert "on = \"top's" in (tmp_path / "plate.toml").read_text()
    said = command("run", tmp_path / "plate.toml", "--out", tmp_path, "--ranks", 1, "--set", "time.steps=20",
                   "--set", "adapt.h_min=0.02")
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert any("model.length: was chosen as 0.04" in warning for warning in summary["warnings"])
    with (tmp_path / "history.csv").open() as file:
        peak = max(float(row["reaction_pull_y"]) for row in csv.DictReader(file))
    assert summary["peak"]["force"] == pytest.approx(peak, rel=1e-3)
    assert np.abs(summary["onset"]["point"]) == pytest.approx([0.4, 0], abs=0.1)
    assert [crack["length"] for crack in summary["cracks"]] == pytest.approx([0.6, 0.6], abs=0.04)
    assert 'the force on "pull" peaked at' in said and "a crack started at" in said and "crack 2 runs from" in said


def test_a_report_holds_its_pictures_and_escapes_the_users_text(plate, tmp_path):
    plate["name"] = "<script>alert(1)</script>"
    plate["boundary"][0]["name"] = "<b>$\\top$"
    plate["gauge"] = [{"name": "mouth", "from": [0, 0.4], "to": [0, 0.6]}]
    plate["time"]["steps"] = 10
    (tmp_path / "plate.json").write_text(json.dumps(plate))
    command("run", tmp_path / "plate.json", "--out", tmp_path, "--ranks", 1)
    (tmp_path / "test.csv").write_text("Time;Force (kN);Opening\n0;0,0;0\n1;0,7;0,005\n2;0,1;0,006\n")
    measured = ["--measured", tmp_path / "test.csv", "--columns", "Opening", "Force", "--scale", 1, 1000]
    command("plot", tmp_path, "--against", "mouth", *measured)
    assert (np.abs(matplotlib.image.imread(tmp_path / "force.png")[:, :, :3] - 0.6).max(axis=2) < 0.01).sum() > 3000
    assert "gauge_mouth" in command("plot", tmp_path, "--against", "moth", code=2)

    command("report", tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert page.count("data:image/png") == 3 and "&lt;script&gt;" in page and "Peak force" in page
    assert "<script" not in page and "<b>" not in page


def test_snapshots_have_the_stress_on_request(plate, daemon):
    del plate["mesh"]["notches"]
    plate.update(time={"end": 0.1, "steps": 1}, output={"stress": True})
    plate["boundary"][1:] = [{"on": "bottom", "uy": 0}, {"at": [0, 0], "ux": 0}]
    with amrc.Client(daemon.address) as client:
        job = client.submit(plate)
        last = [event for event in client.events(job, snapshots="all") if isinstance(event, amrc.Snapshot)][-1]
    along = 210e3 / 0.91 * 0.0007
    assert last.stress == pytest.approx(np.tile([0, along, 0.3 * along, 0], (len(last.points), 1)), abs=1e-3)
