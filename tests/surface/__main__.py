"""Checks that a build still has the public surface of every recorded release. It may add to it.

    /usr/bin/python3 -m tests.surface [--programs DIR] [--source DIR] [--record NAME]
"""
import argparse
import sys
from pathlib import Path
from subprocess import TimeoutExpired
from tempfile import TemporaryDirectory

from tests.surface import commands, json_output, keys, proto, python_client, results, routes
from tests.surface.compatibility import breaches
from tests.surface.facts import Facts, read_facts, write_facts
from tests.surface.programs import Build, Refused

RECORDS = Path(__file__).parent / "records"
OBSERVERS = {"proto": proto.observe, "keys": keys.observe, "commands": commands.observe, "results": results.observe,
             "json_output": json_output.observe, "routes": routes.observe, "python_client": python_client.observe}


def observe(part: str, build: Build) -> Facts:
    with TemporaryDirectory(prefix="amrc-surface-") as scratch:
        return OBSERVERS[part](build, Path(scratch))


def record(build: Build, folder: Path) -> None:
    surface = {part: observe(part, build) for part in OBSERVERS}
    folder.mkdir(parents=True, exist_ok=True)
    for part, facts in surface.items():
        write_facts(facts, folder / f"{part}.json")


def check(part: str, build: Build) -> bool:
    """Prints what one part of the surface has lost, and returns whether it is whole."""
    records = {path.parent.name: read_facts(path) for path in sorted(RECORDS.glob(f"*/{part}.json"))}
    try:
        present = observe(part, build)
    except (Refused, TimeoutError, TimeoutExpired) as refusal:
        print(f"FAIL {part}: {refusal}")
        return False
    problems = [f"{breach} (recorded for {release})" for release, facts in records.items()
                for breach in breaches(facts, present)] if records else [f"{RECORDS} holds no record of it"]
    for problem in problems:
        print(f"FAIL {part}: {problem}")
    if not problems:
        print(f"ok   {part}: {sum(map(len, records.values()))} recorded items")
    return not problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--source", type=Path, default=Path(__file__).parents[2], help="default: this checkout")
    parser.add_argument("--programs", type=Path, help="default: build/bin in the source")
    parser.add_argument("--record", metavar="NAME", help="write the build's surface to records/NAME instead")
    arguments = parser.parse_args()
    build = Build(arguments.source.resolve(), (arguments.programs or arguments.source / "build/bin").resolve())
    if arguments.record:
        record(build, RECORDS / arguments.record)
        return 0
    return 0 if all([check(part, build) for part in OBSERVERS]) else 1


sys.exit(main())
