"""Runs cases on this build and on that of another commit, in turn, and compares their costs and their answers."""
from __future__ import annotations

import argparse
import shutil
import sys
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path

from tests.benchmarks.cases import CASES, Case
from tests.benchmarks.histories import largest_relative_difference
from tests.benchmarks.instructions import count_instructions
from tests.benchmarks.later_defaults import settings_to_match
from tests.benchmarks.revisions import RELEASE, build_revision, examples_of
from tests.runs import ROOT, Run, RunFailed, run_case


@dataclass(frozen=True)
class Side:
    name: str
    programs: Path
    settings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Measurement:
    run: Run
    cost: float  # seconds, or billions of instructions


def measure(side: Side, case: Case, out: Path, instructions: bool) -> Measurement:
    folder = out / side.name
    shutil.rmtree(folder, ignore_errors=True)  # or `amrc run` would go on with an interrupted run
    settings = case.settings + side.settings
    if instructions:
        run, count = count_instructions(case.file, folder, *settings, ranks=case.ranks, programs=side.programs)
        return Measurement(run, count / 1e9)
    run = run_case(case.file, folder, *settings, ranks=case.ranks, programs=side.programs)
    return Measurement(run, run.seconds)


def headings(instructions: bool) -> list[str]:
    return ["Case", "10⁹ instructions" if instructions else "Seconds", "Times as fast", "MB", "Sweeps", "Steps",
            "Cells", "Answers differ by"]


def describe_costs(theirs: float, ours: float, instructions: bool) -> list[str]:
    digits = 3 if instructions else 2
    return [f"{theirs:.{digits}f} → {ours:.{digits}f}", f"{theirs / ours:.{digits}f}"]


def describe(theirs: Measurement, ours: Measurement, instructions: bool) -> list[str]:
    """The cells under the headings, after the case's name."""
    runs = (theirs.run, ours.run)

    def both(key: str, unit: float = 1) -> str:
        return " → ".join(f"{run.summary[key] / unit:,.0f}" for run in runs)

    def same_or(column: str, key: str) -> str:
        return "same" if ours.run.history[column] == theirs.run.history[column] else f"differ: {both(key)}"

    difference, column = largest_relative_difference(ours.run.history, theirs.run.history)
    return [*describe_costs(theirs.cost, ours.cost, instructions),
            "" if instructions else both("peak_memory_bytes", 1e6),  # Valgrind's own memory would be in it
            both("iterations"), same_or("time", "steps"), same_or("cells", "max_cells"),
            f"{difference:.1e} in {column}" if difference else "0"]


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m tests.benchmarks compare", description=__doc__,
                                     epilog=f"The cases: {', '.join(CASES)}.")
    other = parser.add_mutually_exclusive_group()
    other.add_argument("--against", default=RELEASE, metavar="REV", help="default: the release, %(default)s")
    other.add_argument("--against-build", type=Path, metavar="DIR", help="compare with this existing build instead")
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR", help="our side; default: build")
    parser.add_argument("--case", action="append", default=[], metavar="NAME",
                        help="one of the cases below, or a case file; may be repeated; default: all below")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="for each case, on both sides")
    parser.add_argument("--ranks", type=int, metavar="N", help="default: as each case says, and 1 for a file")
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="take the least cost of N runs on each side")
    parser.add_argument("--instructions", action="store_true", help="count the worker's instructions instead of time")
    parser.add_argument("--out", type=Path, default=ROOT / "results/compare", metavar="DIR")
    arguments = parser.parse_args(words)
    for name in arguments.case:
        if name not in CASES and not Path(name).is_file():
            parser.error(f"{name} is neither a file nor one of: {', '.join(CASES)}")
    if arguments.repeat < 1 or (arguments.ranks is not None and arguments.ranks < 1):
        parser.error("--repeat and --ranks must be at least 1")
    if arguments.instructions and not shutil.which("valgrind"):
        parser.error("--instructions needs Valgrind. Run deploy/install-packages benchmarks")
    for build in (arguments.build, arguments.against_build):
        if build and not (build / "bin/amrc").exists():
            parser.error(f"{build} holds no bin/amrc. Name a folder that deploy/build has made")
    return arguments


def main(words: list[str]) -> int:
    arguments = parse(words)
    other_build = arguments.against_build or build_revision(arguments.against, arguments.build)
    other_name = arguments.against_build or arguments.against
    other = Side("theirs", other_build.resolve() / "bin")
    own = Side("ours", arguments.build.resolve() / "bin", settings_to_match(other.programs))
    print(f"Each pair is {other_name} → our build{''.join(f' --set {each}' for each in own.settings)}.\n")
    titles = headings(arguments.instructions)
    print_row(titles)
    print_row(["---"] * len(titles))
    failed = False
    costs: list[tuple[float, float]] = []
    for name in arguments.case or CASES:
        case = CASES.get(name) or Case(Path(name).resolve())
        case = replace(case, file=examples_of(other_build) / case.file, settings=(*case.settings, *arguments.set),
                       ranks=arguments.ranks or case.ranks)
        if not case.file.exists():
            print_row([name, f"{other_name} lacks this example"])
            continue
        try:
            rounds = [[measure(side, case, arguments.out / Path(name).stem, arguments.instructions)
                       for side in (other, own)] for _ in range(arguments.repeat)]
        except RunFailed as failure:
            print_row([name, "**FAIL**"])
            print(failure, file=sys.stderr)
            failed = True
            continue
        theirs, ours = (min(side, key=attrgetter("cost")) for side in zip(*rounds))
        print_row([name, *describe(theirs, ours, arguments.instructions)])
        costs.append((theirs.cost, ours.cost))
    if len(costs) > 1:
        their_total, our_total = map(sum, zip(*costs))
        print_row(["In all", *describe_costs(their_total, our_total, arguments.instructions)])
    return int(failed)
