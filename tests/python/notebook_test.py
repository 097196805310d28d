import io

import matplotlib.image
import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import amrc
from amrc import notebook


def crack_pixels(png):
    red, green, blue = np.moveaxis(matplotlib.image.imread(io.BytesIO(png))[:250, :400, :3], 2, 0)  # above the scale
    return int(((red > green + 0.2) & (blue > green)).sum())


def test_a_notebook_follows_a_job_to_its_crack_and_its_peak(daemon, plate, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    InteractiveShell.instance()
    with amrc.Client(daemon.address) as client:
        job = client.submit(plate, {"name": r"$\frac$"})
        with capture_output() as captured:
            assert notebook.follow(client, job, seconds=1).state == "succeeded"
        assert "succeeded at step 70" in captured.outputs[-1].data["text/plain"]
        assert "image/png" in captured.outputs[-1].data

        view = notebook.show(client, job, x="step")
        assert crack_pixels(view._repr_png_()) > 200
        curve, peak = next(axes for axes in view.figure.axes if axes.get_ylabel() == "reaction_top_y").lines
        force = client.history(job)["reaction_top_y"]
        assert list(curve.get_ydata()) == list(force)
        assert list(peak.get_xydata()[0]) == [force.argmax() + 1, force.max()]
        with pytest.raises(amrc.BadInput, match="reaction_top_y"):
            notebook.show(client, job, y="force")


def test_a_solid_shows_its_crack_and_a_job_without_fields_does_not_wait(daemon, plate):
    block = {**plate, "mesh": {"shape": "box", "from": [0, 0, 0], "to": [1, 1, 0.3], "size": 0.1},
             "model": {"length": 0.1},
             "crack": [{"points": [[0, 0.55, 0], [0.6, 0.55, 0], [0.6, 0.55, 1], [0, 0.55, 1]]}],
             "boundary": [{"on": "bottom", "ux": 0, "uy": 0, "uz": 0}], "time": {"end": 1, "steps": 1},
             "adapt": {"mode": "off"}}
    with amrc.Client(daemon.address) as client:
        assert crack_pixels(notebook.show(client, client.wait(client.submit(block)))._repr_png_()) > 200
        paused = client.pause(client.submit(plate, {"time.steps": 1000000, "output.every": 0}))
        assert notebook.follow(client, paused).state == "paused"
