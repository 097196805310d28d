"""Dynamic branching in glass, beside the authors' code (Dahal and Kumar, AMRC-CLIP) and beside refinement alone."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from amrc_plot.fields import list_frames
from amrc_plot.pictures import draw
from tests.runs import EXAMPLES, Report, Run, run_case
from tests.validation.cracks import broken_points, crack_tip

LENGTH = 0.625


@dataclass(frozen=True)
class Outcome:
    times: list[float]  # µs
    kinetic: list[float]
    strain: list[float]
    branching_point: float
    arrival: float  # µs


AUTHORS = Outcome([5, 10, 15, 20, 30, 40], [0.1456, 0.4033, 0.8122, 1.529, 3.928, 7.973],
                  [0.1491, 0.1587, 0.109, 0.1758, 0.1084, 0.107], 72, 40)


def branching_point(run: Run) -> float:
    """Where the crack's two outer flanks, taken as straight from a spread of 3ε to one of 8ε, are ε apart."""
    points = np.array(broken_points(run.folder, 1))
    places = np.arange(51, 99, LENGTH)
    spreads = np.array([np.ptp(points[np.abs(points[:, 0] - x) < LENGTH, 1]) for x in places])
    if spreads[-1] < 8 * LENGTH:
        return float("inf")
    first, last = (np.flatnonzero(spreads < width * LENGTH)[-1] for width in (3, 8))
    slope, offset = np.polyfit(places[first:last + 1], spreads[first:last + 1], 1)
    return float((LENGTH - offset) / slope)


def outcome_of(run: Run) -> Outcome:
    arrival = next((time for time in list_frames(run.folder) if crack_tip(run.folder, time) > 99.99), float("inf"))
    return Outcome([1e6 * time for time in run.history["time"]], run.history["kinetic_energy"],
                   run.history["elastic_energy"], branching_point(run), 1e6 * arrival)


def compare(report: Report, name: str, ours: Outcome, theirs: Outcome) -> None:
    def differences(mine: list[float], other: list[float]) -> list[float]:
        return list(100 * np.abs(np.interp(theirs.times, ours.times, mine) / other - 1))

    early = [each for time, each in zip(theirs.times, differences(ours.strain, theirs.strain)) if time < 20.01]
    title = f"Branching against {name}"
    report.check(f"{title}: kinetic energy, %", max(differences(ours.kinetic, theirs.kinetic)), None, 5)
    report.check(f"{title}: strain energy up to 20 µs, %", max(early), None, 10)
    report.check(f"{title}: branching point, mm", ours.branching_point, theirs.branching_point - 4,
                 theirs.branching_point + 4)
    report.check(f"{title}: arrival at the edge, µs", ours.arrival, theirs.arrival - 3, theirs.arrival + 3)


def validate(report: Report, out: Path) -> None:
    def pull(name: str, *settings: str) -> Run:
        return run_case(EXAMPLES / "branching.toml", out / f"branching-{name}", *settings)

    run = pull("default")
    draw(run.folder, 37e-6, (90, 100, 2, 12), out / "branching.png")
    ends = {y > 0 for x, y, _ in broken_points(run.folder, 1) if x > 99.99}
    report.check("Branching: branches that reach the right edge", len(ends), 2, 2)
    report.check_run("Branching", run, 4)
    ours = outcome_of(run)
    compare(report, "the authors' code", ours, AUTHORS)
    compare(report, '`mode = "amr"`', ours, outcome_of(pull("amr", "adapt.mode=amr")))
    explicit = pull("explicit", "model.scheme=explicit")
    compare(report, "the authors' code, explicit", outcome_of(explicit), AUTHORS)
    for exponent in (2, 1, 0):
        other = ours if exponent == 2 else outcome_of(pull(f"b{exponent}", f"model.density_exponent={exponent}"))
        report.note(f"Branching, b = {exponent}: branching point, arrival, last kinetic energy",
                    f"{other.branching_point:.1f} mm, {other.arrival:.0f} µs, {other.kinetic[-1]:.2f} N")
