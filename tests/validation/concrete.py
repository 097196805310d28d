"""The cohesive model beside experiments on concrete. The measured figures are read from the curves of their authors."""
from __future__ import annotations

from pathlib import Path

import numpy as np

from tests.runs import EXAMPLES, Report, Run, run_case
from tests.validation.measured import Measured, crossing, plot, probes
from tests.validation.parts import peak

WINKLER = Measured("Winkler (2001)", [(u, force, force) for u, force in (
    (0.05, 2015), (0.11, 4578), (0.161, 6401), (0.208, 7219), (0.3, 5265), (0.4, 3529), (0.6, 1911), (1, 1041))])
WINKLER_BAND = {64: (17, 35), 128: (30, 56), 192: (22, 70)}  # the crack's rise, at distances from the corner
GREGOIRE = Measured("Grégoire et al. (2013)", [
    (0.0114, 744, 811), (0.02, 933, 1114), (0.05, 637, 897), (0.1, 380, 644), (0.15, 256, 528)])
NOORU_TENSION = Measured("Nooru-Mohamed (1992)", [(gauge, force, force) for gauge, force in (
    (0.0025, 9926), (0.0066, 19853), (0.0162, 14420), (0.0289, 7721), (0.05, 5065), (0.1, 2819), (0.2, 1185))])
NOORU_PATHS = {"right": {48: 4, 8: 4, -42: 11.7}, "left": {-52: -5.2, -2: -4.3, 38: -6.5}}  # y at some x


def check_time(report: Report, name: str, run: Run) -> None:
    report.check(f"{name}: unconverged steps", len(run.summary["unconverged_steps"]), None, 0)
    report.check(f"{name}: seconds on one core", run.seconds, None, 60)


def winkler(report: Report, out: Path) -> None:
    lines = {f"s{distance}": ([250.0 - distance, 200], [250.0 - distance, 400]) for distance in WINKLER_BAND}
    run = run_case(EXAMPLES / "winkler.toml", out / "winkler", "output.every=0", probes(lines))
    report.check("Winkler's panel: peak over the measured 7219 N", peak(run, "reaction_jack_y") / 7219, 0.92, 1.08)
    for distance, (low, high) in WINKLER_BAND.items():
        report.check(f"Its crack's rise at {distance} mm", crossing(run, f"s{distance}", "y") - 250, low, high)
    report.note("Its work up to 1 mm, N mm", f"{run.history['external_work'][-1]:.0f} (measured: 2931)")
    check_time(report, "Winkler's panel", run)
    plot("L-shaped panel", "lift, mm", (run.history["time"], run.history["reaction_jack_y"]), WINKLER,
         out / "winkler.png")


def gregoire(report: Report, out: Path) -> None:
    def beam(name: str, *settings: str) -> Run:
        return run_case(EXAMPLES / "gregoire.toml", out / name, "output.every=0", *settings)

    run = beam("gregoire")
    curve = (run.history["gauge_cmod"], run.history["reaction_load_y"])
    highest = peak(run, "reaction_load_y")
    report.check("Grégoire's beam, fitted: peak, N", highest, *GREGOIRE.rows[1][1:])
    for opening, low, high in GREGOIRE.rows[2:]:
        report.check(f"Its force at an opening of {opening} mm", -float(np.interp(opening, *curve)), low, high)
    check_time(report, "Grégoire's beam", run)
    for name, setting, most in (("half the ε", "model.length=1", 3), ('`mode = "amr"`', "adapt.mode=amr", 1.5)):
        other = peak(beam("gregoire-variant", setting, "time.end=0.04"), "reaction_load_y")
        report.check(f"Its peak against {name}, %", 100 * abs(highest / other - 1), None, most)
    published = beam("gregoire-published", "material.toughness=0.1432", "material.tensile_strength=3.9")
    report.note("Its peak with the published 3.9 MPa and 0.143 N/mm", f"{peak(published, 'reaction_load_y'):.0f}")
    plot("Half-notched beam", "opening, mm", curve, GREGOIRE, out / "gregoire.png")


def nooru_mohamed(report: Report, out: Path) -> None:
    case = EXAMPLES / "nooru-mohamed.toml"
    gauges = ", ".join(f"{{name = 'at{x}', from = [{x}, -32.5], to = [{x}, 32.5]}}" for x in (-65, 65))
    pulled = run_case(case, out / "nooru-tension", "output.every=0", f"gauge=[{gauges}]",
                      "boundary=[{name = 'frame', on = 'top', ux = 0, uy = 't'}, {on = 'bottom', ux = 0, uy = 0}]",
                      "time.stages=[{end = 0.03, steps = 30}, {end = 0.2, steps = 20}]")
    curve = ([(left + right) / 2 for left, right in zip(pulled.history["gauge_at-65"], pulled.history["gauge_at65"])],
             pulled.history["reaction_frame_y"])
    report.note("Nooru-Mohamed, tension: peak, and force at 0.05 mm, kN",
                f"{max(curve[1]) / 1000:.1f} and {np.interp(0.05, *curve) / 1000:.1f} (measured: 19.85 and 5.07)")
    check_time(report, "Nooru-Mohamed, tension", pulled)
    plot("Panel with two notches", "gauge, mm", curve, NOORU_TENSION, out / "nooru-mohamed.png")

    lines = {f"{side}{x}": ([float(x), 0], [float(x), 40 if side == "right" else -40])
             for side, path in NOORU_PATHS.items() for x in path}
    sheared = run_case(case, out / "nooru-shear", "output.every=0", probes(lines))
    report.note("Nooru-Mohamed, path 4a: peak pull, kN", f"{peak(sheared, 'reaction_frame_y') / 1000:.1f}")
    for side, path in NOORU_PATHS.items():
        ours = ", ".join(f"{crossing(sheared, f'{side}{x}', 'y'):.0f}" for x in path)
        report.note(f"Its crack from the {side} notch: y at x = {', '.join(map(str, path))}",
                    f"{ours} (measured: {', '.join(f'{y:.0f}' for y in path.values())})")
    check_time(report, "Nooru-Mohamed, path 4a", sheared)


def validate(report: Report, out: Path) -> None:
    for experiment in (winkler, gregoire, nooru_mohamed):
        experiment(report, out)
