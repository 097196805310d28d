"""Cracks in solids, against the release on one core and on two ranks against one. The release takes about an hour."""
from __future__ import annotations

from pathlib import Path

from tests.benchmarks.revisions import RELEASE, build_revision
from tests.runs import EXAMPLES, PROGRAMS, Report, run_case

CASES = Path(__file__).with_suffix("")
AS_RELEASED = ("model.seed_tips=false", "adapt.accuracy=0")
NINE_SWEEPS = ("time.end=0.4", "time.steps=8", "solver.max_iterations=9")


def measure(report: Report, out: Path) -> None:
    released = build_revision(RELEASE, PROGRAMS.parent) / "bin"

    slab = CASES / "surfing-3d.toml"
    ours = run_case(slab, out / "slab", *AS_RELEASED)
    theirs = run_case(slab, out / "slab-release", programs=released)
    report.check_ratio("Slab: times as fast as the release", theirs.seconds, ours.seconds, 40)
    report.check("Slab: memory over the release's",
                 ours.summary["peak_memory_bytes"] / theirs.summary["peak_memory_bytes"], None, 1)
    for energy in ("elastic_energy", "fracture_energy"):
        report.check(f"Slab: last {energy} against the release's, %",
                     100 * abs(ours.history[energy][-1] / theirs.history[energy][-1] - 1), None, 1.5)
    two = run_case(slab, out / "slab-two", *AS_RELEASED, ranks=2)
    report.check_ratio("Slab: two ranks, times as fast as one", ours.seconds, two.seconds, 1.7)

    plate = CASES / "shear-3d.toml"
    ours = run_case(plate, out / "plate", *AS_RELEASED, *NINE_SWEEPS)
    theirs = run_case(plate, out / "plate-release", *NINE_SWEEPS, programs=released)
    report.check_ratio("Sheared plate: times as fast as the release", theirs.seconds, ours.seconds, 50)
    report.check("Sheared plate: force at step 8, N", ours.history["reaction_top_x"][-1], 196.3, 200.3)

    ours = run_case(EXAMPLES / "rod.toml", out / "rod")
    theirs = run_case(released.parents[1] / "examples/rod.toml", out / "rod-release", programs=released)
    report.check_ratio("Rod: times as fast as the release", theirs.seconds, ours.seconds, 8)
