"""The tests use the Python client as pip installs it from a wheel, and a real daemon."""
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
WORK = Path(tempfile.mkdtemp(prefix="amrc-python-"))


def pytest_configure():
    for name in ("client/python", "proto"):
        shutil.copytree(ROOT / name, WORK / "source" / name)
    for name in ("pyproject.toml", "setup.py"):
        shutil.copy(ROOT / name, WORK / "source")
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-index", "--no-deps", "--no-build-isolation", "-w", WORK, WORK / "source"],
                   check=True)
    subprocess.run([*pip, "install", "--no-index", "--no-deps", "--target", WORK / "site", *WORK.glob("*.whl")],
                   check=True)
    sys.path.insert(0, str(WORK / "site"))


def pytest_unconfigure():
    shutil.rmtree(WORK)


class Daemon:
    def __init__(self, folder):
        self.address = f"unix:{folder}/socket"
        self.command = ["amrcd", "--data", folder / "data", "--listen", self.address, "--cores", "2"]

    def start(self, *flags):
        self.process = subprocess.Popen([*self.command, *flags], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert any(b"listening on" in line for line in iter(self.process.stdout.readline, b""))

    def stop(self):
        self.process.terminate()
        self.process.communicate()


@pytest.fixture
def daemon():
    started = Daemon(Path(tempfile.mkdtemp(dir=WORK)))
    started.start()
    yield started
    started.stop()


@pytest.fixture
def plate():
    return {
        "mesh": {"shape": "rectangle", "from": [0, 0], "to": [1, 1],
                 "notches": [{"from": [0, 0.5], "to": [0.5, 0.5], "mouth": 0.004}]},
        "model": {"plane": "strain", "length": 0.04},
        "material": [{"young": 210e3, "poisson": 0.3, "toughness": 2.7, "tensile_strength": 2300,
                      "compressive_strength": 11500}],
        "boundary": [{"name": "top", "on": "top", "uy": "0.007 * t"}, {"on": "bottom", "ux": 0, "uy": 0}],
        "time": {"end": 1, "steps": 70},
    }
