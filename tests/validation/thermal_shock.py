"""Thermal shock of an alumina slab. No measured figures are at hand, so the checks are of pattern and trend."""
from __future__ import annotations

from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from amrc_plot.fields import read_pieces
from amrc_plot.pictures import draw
from tests.runs import EXAMPLES, Report, Run, run_case

LENGTH = 0.05

SHORT_SLAB = ("parameters.length=4", "time.end=0.4", "time.step=4e-4 + 0.15 * t", "output.every=0")

# A hot start gives enough cracks to count, and all have formed by this time.
SMALL_SLAB = ("mesh.to=[6, 1]", "parameters.hot=600", "time.end=0.004", "output.every=0")

# The first cracks from 300 °C.
EARLY_SLAB = ("mesh.to=[6, 1.5]", "time.end=0.03", "time.step=2e-4 + 0.03 * t", "solver.tolerance=1e-4",
              "output.every=0")


def find_cracks(run: Run) -> list[tuple[float, float]]:
    """The place and the depth of each crack from the long edge, from left to right."""
    [frame] = read_pieces(run.folder, run.history["time"][-1])
    core = frame.point_data["phase_field"] <= 0.3
    edges = np.concatenate([frame.cells[:, pair] for pair in ([0, 1], [1, 2], [2, 0])])
    edges = edges[core[edges].all(axis=1)]
    _, crack_of = connected_components(coo_matrix((np.ones(len(edges)), edges.T), (len(core), len(core))))
    mouths = sorted(np.flatnonzero(core & (frame.points[:, 1] == 0)), key=lambda node: float(frame.points[node, 0]))
    cracks: list[tuple[float, float]] = []
    for node in mouths:
        if not cracks or frame.points[node, 0] > cracks[-1][0] + 4 * LENGTH:
            cracks.append((frame.points[node, 0], frame.points[crack_of == crack_of[node], 1].max()))
    return cracks


def quench(out: Path, name: str, *settings: str) -> Run:
    return run_case(EXAMPLES / "thermal-shock.toml", out / f"thermal-shock-{name}", *settings)


def check_pattern(report: Report, out: Path) -> None:
    run = quench(out, "default", "output.every=50")
    draw(run.folder, 1, (10, 15, 0, 5), out / "thermal-shock.png")
    places, depths = np.array(find_cracks(run)).T
    report.note("Thermal shock: cracks from the long edge", f"{len(places)}, {np.diff(places).mean():.2f} mm apart")
    report.check("Thermal shock: deviation of the spacing over its mean",
                 np.diff(places).std() / np.diff(places).mean(), None, 0.35)
    report.check("Thermal shock: shortest crack over the longest", depths.min() / depths.max(), None, 0.6)
    report.check_run("Thermal shock", run, 4)


def check_trends(report: Report, out: Path) -> None:
    runs = [quench(out, str(start), *SHORT_SLAB, f"parameters.hot={start}") for start in (300, 600)]
    draw(runs[1].folder, 1, (1, 3, 0, 2), out / "thermal-shock-600.png")
    warm, hot = ([depth for _, depth in find_cracks(run)] for run in runs)
    report.check(f"Thermal shock, short slab: cracks from 600 °C, against {len(warm)} from 300 °C",
                 len(hot), len(warm) + 1, None)
    report.check("Thermal shock, short slab: longest crack from 600 °C, mm", max(hot), round(max(warm), 2), None)
    report.check("Thermal shock, short slab: shortest crack over the longest from 600 °C", min(hot) / max(hot),
                 None, 0.6)

    ours, uniform = (len(find_cracks(quench(out, mode, *SMALL_SLAB, f"adapt.mode={mode}")))
                     for mode in ("amrc", "uniform"))
    report.check(f"Thermal shock, small slab: cracks, against {uniform} on the uniform mesh",
                 ours, 0.85 * uniform, 1.15 * uniform)


def note_causes(report: Report, out: Path) -> None:
    """Whether the wide spacing of the first cracks is due to our mesh, our inputs or the model."""
    geometry = out.resolve() / "slab.geo"
    geometry.write_text('SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 6, 1.5}; Mesh.Algorithm = 5;\n' + "".join(
        f'Physical Curve("{side}") = {{{k + 1}}};\n' for k, side in enumerate(("bottom", "right", "top", "left")))
        + "Physical Surface(1) = {1};\n")
    for name, settings in {"built-in mesh": (), "irregular mesh": (f"mesh={{file = '{geometry}', size = {LENGTH}}}",),
                           "no coarsening": ("adapt.mode=amr",),
                           "exact calibration": ("model.calibration=exact",),
                           "twice the film coefficient": ("boundary.0.convection.coefficient=109",),
                           "AT1 that never heals": ("model.fracture=at1", "model.irreversibility=full")}.items():
        cracks = find_cracks(quench(out, "causes", *EARLY_SLAB, *settings))
        report.note(f"Thermal shock, early, {name}: depths of the cracks, mm",
                    ", ".join(f"{depth:.2f}" for _, depth in cracks))


def validate(report: Report, out: Path) -> None:
    check_pattern(report, out)
    check_trends(report, out)
    note_causes(report, out)
