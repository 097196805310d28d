"""Whole cases of every kind in 2D, beside the release on one core. The release takes about half an hour."""
from __future__ import annotations

from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks.later_defaults import settings_to_match
from tests.benchmarks.revisions import RELEASE, build_revision, examples_of
from tests.runs import PROGRAMS, Report, Run, run_case
from tests.validation.thermal_shock import find_cracks

# Each case's settings for the release, and for us.
CASES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "sent": ((), ()), "branching": ((), ("model.scheme=explicit",)), "thermal-shock": ((), ()),
    "sixteen-cracks": ((), ()), "pure-shear": ((), ()), "fatigue": ((), ()), "shear-test": (("adapt.mode=amr",), ())}


def answer(name: str, run: Run) -> float:
    """Where cracks may take other paths, this is what does not depend on them."""
    if name == "thermal-shock":
        return len(find_cracks(run))
    return max(run.history["elastic_energy"]) if name == "sixteen-cracks" else run.history["fracture_energy"][-1]


def measure(report: Report, out: Path) -> None:
    release = build_revision(RELEASE, PROGRAMS.parent)
    ratios = []
    for name, (for_release, for_us) in CASES.items():
        own = Path(__file__).with_suffix("") / f"{name}.toml"
        case = own if own.exists() else examples_of(release) / own.name
        theirs = run_case(case, out / f"{name}-release", *for_release, programs=release / "bin")
        ours = run_case(case, out / name, *settings_to_match(release / "bin"), *for_us)
        megabytes = " against ".join(f"{run.summary['peak_memory_bytes'] / 1e6:.0f} MB" for run in (theirs, ours))
        report.check_ratio(f"{name}, in {megabytes}: times as fast as the release", theirs.seconds, ours.seconds, 1)
        report.check(f"{name}: our answer over the release's", answer(name, ours) / answer(name, theirs), 0.95, 1.05)
        ratios.append(theirs.seconds / ours.seconds)
    report.check("All kinds: geometric mean", geometric_mean(ratios), 3, None)
