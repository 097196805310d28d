import csv
import json
import subprocess
import time

import matplotlib.image
import pytest

import amrc


def amrc_command(*arguments):
    return subprocess.run(["amrc", *map(str, arguments)], capture_output=True, text=True)


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def study(plate, tmp_path):
    (tmp_path / "plate.json").write_text(json.dumps(plate))

    def save(text):
        (tmp_path / "study.toml").write_text('case = "plate.json"\n' + text)
        return tmp_path / "study.toml"

    return save


@pytest.mark.parametrize("shared", [False, True])
def test_a_study_that_is_killed_goes_on_and_runs_no_job_twice(study, daemon, tmp_path, shared):
    file = study("[grid]\nadapt.theta = [0.1, 0.2, 0.3]\nmaterial.toughness = [2, 3]")
    server = ["--server", daemon.address] if shared else []
    command = [*server, "study", file, "--cores", "1", "--out", tmp_path / "a"]
    with subprocess.Popen(["amrc", *command], stdout=subprocess.DEVNULL) as first:
        while not (tmp_path / "a/job_002/job.json").exists():
            assert first.poll() is None
            time.sleep(0.005)
        first.kill()
    assert rows_of(tmp_path / "a/study.csv")[-1]["state"] == "queued"
    log = (tmp_path / "a/job_001/worker.log").read_text()
    assert amrc_command(*command).returncode == 0
    assert (tmp_path / "a/job_001/worker.log").read_text() == log
    assert all(path.read_text().count("succeeded after") == 1 for path in tmp_path.glob("a/job_*/worker.log"))
    assert len(amrc.Client(daemon.address).jobs()) == (6 if shared else 0)

    assert amrc_command("study", file, "--out", tmp_path / "b").returncode == 0
    resumed, undisturbed = (rows_of(tmp_path / name / "study.csv") for name in "ab")
    assert [(row["adapt.theta"], row["material.toughness"]) for row in resumed] == [
        (theta, toughness) for theta in ("0.1", "0.2", "0.3") for toughness in "23"]
    for ours, theirs in zip(resumed, undisturbed, strict=True):
        assert ours["state"] == "succeeded"
        for column in ("peak_force", "fracture_energy"):
            assert float(ours[column]) == pytest.approx(float(theirs[column]), rel=2e-3)
        forces = [float(row["reaction_top_y"]) for row in rows_of(tmp_path / "a" / ours["job"] / "history.csv")]
        assert float(ours["peak_force"]) == pytest.approx(max(forces))
        assert int(ours["peak_step"]) == forces.index(max(forces)) + 1


def test_a_failed_job_stops_no_other_and_names_stay_text(study, tmp_path):
    file = study("""list = [{ name = "=1+1" }, { name = "b", material.poisson = 2 },
                            { name = "$\\\\c$", boundary.top.uy = "0.001 * sqrt(0.5 - t)" }]
                    set.material.random_strength.spread = 0.1
                    seeds = { from = 4, to = 5 }""")
    assert amrc_command("study", file, "--out", tmp_path / "out").returncode == 1
    rows = rows_of(tmp_path / "out/study.csv")
    assert [row["state"] for row in rows] == 2 * ["succeeded"] + 4 * ["failed"]
    assert [row["material.random_strength.seed"] for row in rows] == 3 * ["4", "5"]
    assert rows[0]["name"] == "'=1+1"
    assert "poisson" in rows[2]["error"]
    assert rows[0]["peak_force"] != rows[1]["peak_force"]

    drawn = amrc_command("plot", tmp_path / "out")
    assert drawn.returncode == 0, drawn.stderr
    assert {"curves.png", "crack_job_001.png", "crack_job_002.png"} <= {path.name for path in tmp_path.glob("out/*")}


@pytest.mark.parametrize("text, cause", [("[grd]", "grid"), ("[grid]\nadapt.theta = 0.1", "not a list"),
                                         ("", "varies nothing"), ("[grid]\nadapt.thet = [0.1]", "theta")])
def test_a_mistake_in_a_study_is_named(study, tmp_path, text, cause):
    done = amrc_command("study", study(text), "--out", tmp_path / "out")
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize("solid", [False, True])
def test_a_plot_shows_the_crack_once_there_is_one(plate, tmp_path, solid):
    assert amrc_command("plot", tmp_path).returncode == 2
    if solid:
        plate["mesh"].update({"shape": "box", "from": [0, 0, 0], "to": [1, 1, 0.1]})
        plate.update(model={"length": 0.1, "fracture": "at1"}, adapt={"mode": "off"})
        plate["boundary"][1]["uz"] = 0
    (tmp_path / "plate.json").write_text(json.dumps(plate))

    def dark_red_pixels(end):
        assert amrc_command("run", tmp_path / "plate.json", "--out", tmp_path, "--ranks", 2, "--set", f"time.end={end}",
                            "--set", "time.steps=5").returncode == 0
        drawn = amrc_command("plot", tmp_path)
        assert drawn.returncode == 0, drawn.stderr
        red, green = matplotlib.image.imread(tmp_path / "crack.png").T[:2]
        return ((red > 0.4) & (green < 0.2)).sum()

    assert dark_red_pixels(2) > dark_red_pixels(0.1) + 500
