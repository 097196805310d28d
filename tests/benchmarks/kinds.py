"""Whole cases of every kind in 2D, beside the release, which takes 40 to 60 minutes."""
from __future__ import annotations

from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks.charts import draw_bars, draw_phases
from tests.benchmarks.later_defaults import settings_to_match
from tests.benchmarks.revisions import RELEASE, build_revision, examples_of
from tests.runs import PROGRAMS, Report, Run, run_case
from tests.validation.thermal_shock import find_cracks

OWN_CASES = Path(__file__).with_suffix("")
# Each case's settings for the release, and for us.
CASES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "sent": ((), ()), "fatigue": ((), ()), "pure-shear": ((), ()), "branching": ((), ("model.scheme=explicit",)),
    # Without an accuracy, either side would coarsen this crack, which carries load, and lose the force.
    "shear-test": (("adapt.mode=amr",), ("adapt.accuracy=0.02",)),
    "sixteen-cracks": ((), ()), "thermal-shock": ((), ())}


def answer(name: str, run: Run) -> float:
    """Where cracks may take other paths, this is what does not depend on them."""
    if name == "thermal-shock":
        return len(find_cracks(run))
    if name == "shear-test":
        return run.history["reaction_top_x"][-1]
    return max(run.history["elastic_energy"]) if name == "sixteen-cracks" else run.history["fracture_energy"][-1]


def measure(report: Report, out: Path) -> None:
    release = build_revision(RELEASE, PROGRAMS.parent)
    ratios: dict[int, dict[str, float]] = {1: {}, 2: {}}
    on_one_core: dict[str, Run] = {}
    for name, (for_release, for_us) in CASES.items():
        own = OWN_CASES / f"{name}.toml"
        case = own if own.exists() else examples_of(release) / own.name
        theirs = run_case(case, out / f"{name}-release", *for_release, programs=release / "bin")
        for cores, so_far in ratios.items():
            ours = run_case(case, out / f"{name}-{cores}", *settings_to_match(release / "bin"), *for_us, cores=cores)
            on_one_core.setdefault(name, ours)
            megabytes = " against ".join(f"{run.summary['peak_memory_bytes'] / 1e6:.0f} MB" for run in (theirs, ours))
            report.check_ratio(f"{name} on {cores} core(s), in {megabytes}: times as fast as the release on one",
                               theirs.seconds, ours.seconds, 1)
            so_far[name] = theirs.seconds / ours.seconds
        report.check(f"{name}: our answer over the release's {answer(name, theirs):.4g}",
                     answer(name, ours) / answer(name, theirs), 0.95, 1.05)
    for cores, least in ((1, 3), (2, 4.5)):
        report.check(f"All kinds on {cores} core(s): geometric mean", geometric_mean(ratios[cores].values()),
                     least, None)
    draw_bars({"One core": ratios[1], "Two cores": ratios[2]}, "Times as fast as the release", out / "kinds.png")
    draw_phases(on_one_core, out / "phases.png")


def measure_long_crack(report: Report, out: Path) -> None:
    small, large = (run_case(OWN_CASES / "long-crack.toml", out / f"long-crack-{width}", f"parameters.width={width}")
                    for width in (10, 100))
    report.check("Long crack: its length, mm", large.history["crack_length"][-1], 78, 84)
    report.check("Long crack: MB", large.summary["peak_memory_bytes"] / 1e6, None, 500)
    report.check(f"Long crack: time over that in a strip of a tenth the size ({large.seconds:.1f} s against "
                 f"{small.seconds:.2f} s)", large.seconds / small.seconds, None, 15)
