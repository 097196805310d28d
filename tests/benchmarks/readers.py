"""Reading a million tetrahedra, beside Gmsh, and beside a tenth of them; and long cases, beside short ones."""
from __future__ import annotations

import os
import subprocess
import time
from pathlib import Path

from tests.runs import ROOT, Report

CUBE = """SetFactory("OpenCASCADE"); Box(1) = {{0, 0, 0, 1, 1, 1}};
Transfinite Curve{{:}} = {nodes}; Transfinite Surface{{:}}; Transfinite Volume{{1}};
Physical Surface("top") = {{4}}; Physical Volume("cube") = {{1}};
"""

LONG_CASE = """mesh = { shape = "rectangle", from = [0, 0], to = [1, 1], size = 1 }
model = { plane = "stress", fracture = "none" }
material = [{ young = "p000000", poisson = 0 }]
table = [{ name = "load", file = "load.csv", columns = ["t", "u"] }]
boundary = [{ on = "bottom", ux = 0, uy = 0 }, { on = "top", uy = "load(t)" }]
time.table = "load"
[parameters]
"""


def best_of_three(command: list[str]) -> tuple[float, float]:
    """The seconds and the peak memory of a process."""
    results = []
    for _ in range(3):
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        if status != 0:
            raise SystemExit(f"{' '.join(command)} failed")
        results.append((time.perf_counter() - start, float(usage.ru_maxrss)))
    return min(results)


def measure_cases(report: Report, out: Path) -> None:
    def check(parameters: int, rows: int) -> float:
        (out / "load.csv").write_text("t,u,f\n" + "".join(f"{row},{row / 7},0\n" for row in range(rows)))
        chain = "".join(f'p{index:06} = "p{index + 1:06} + 1"\n' for index in range(parameters))
        (out / "long.toml").write_text(f"{LONG_CASE}{chain}p{parameters:06} = 1\n")
        return best_of_three([str(ROOT / "build/bin/amrc"), "check", str(out / "long.toml")])[0]

    for name, short, long in (("10,000 chained parameters", check(1000, 2), check(10_000, 2)),
                              ("200,000 steps from a table", check(1, 20_000), check(1, 200_000))):
        report.check(f"Checking {name}, in {long:.2f} s: time over that of a tenth", long / short, None, 12)


def measure(report: Report, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    measure_cases(report, out)
    for kind, binary in (("text", "0"), ("binary", "1")):
        ours = []
        for nodes in (27, 57):  # 105,456 and 1,053,696 cells
            geometry, mesh = out / "cube.geo", str(out / "cube.msh")
            geometry.write_text(CUBE.format(nodes=nodes))
            subprocess.run(["gmsh", "-v", "1", "-3", "-setnumber", "Mesh.Binary", binary, str(geometry), "-o", mesh],
                           check=True)
            ours.append(best_of_three([str(ROOT / "build/bin/amrc"), "mesh", mesh]))
        theirs, _ = best_of_three(["gmsh", "-v", "1", "-parse_and_exit", mesh])
        report.check_ratio(f"A million tetrahedra as {kind}: times as fast as Gmsh", theirs, ours[1][0], 1)
        report.check(f"A million tetrahedra as {kind}: time and memory over those of a tenth",
                     [large / small for small, large in zip(*ours)], None, 12)
