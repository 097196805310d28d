"""One job on two hosts. It runs under tests/server/with-slurm --two-hosts."""
import subprocess
from pathlib import Path

import pytest

from tests.support.service import Daemon, amrc, rows_of, sets

CASE = Path(__file__).parents[1] / "benchmarks/solids/surfing-3d.toml"
SMALL = sets("parameters.thick=0.35", "time.end=0.06", "time.steps=6")


def bytes_from_second_host() -> int:
    return int(Path("/proc/self/net/dev").read_text().partition("wire:")[2].split()[0])


def test_a_solid_is_solved_across_the_wire(daemon: Daemon, monkeypatch: pytest.MonkeyPatch) -> None:
    key, certificate, tokens = (str(daemon.folder / name) for name in ("key", "certificate", "tokens"))
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=first", "-addext",
                    "subjectAltName=IP:10.0.0.1", "-keyout", key, "-out", certificate], check=True, capture_output=True)
    token = subprocess.run(["amrcd", "--tokens", tokens, "token", "add", "user", "--role", "write"], check=True,
                           capture_output=True, text=True).stdout.strip()
    monkeypatch.setenv("AMRC_TOKEN", token)
    monkeypatch.setenv("AMRC_TLS_CA", certificate)
    daemon.address = "10.0.0.1:7433"
    daemon.start("--launcher", "slurm", "--tokens", tokens, "--tls-cert", certificate, "--tls-key", key)

    before = bytes_from_second_host()
    daemon.ask("run", CASE, *SMALL, "--ranks", 2, "--out", daemon.folder / "two")
    assert bytes_from_second_host() - before > 1e6
    daemon.assert_each_step_once("1")

    amrc("run", CASE, *SMALL, "--ranks", 1, "--out", daemon.folder / "one")
    one, two = (rows_of(daemon.folder / name / "history.csv")[-1] for name in ("one", "two"))
    assert float(one["fracture_energy"]) > 0
    for column in ("reaction_top_y", "elastic_energy", "fracture_energy"):
        assert float(two[column]) == pytest.approx(float(one[column]), rel=0.01)
