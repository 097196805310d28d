#!/usr/bin/python3
"""Runs clang-tidy on the given C++ sources, or on all that git lists. It needs the build of tests/run.

Most of clang-tidy's time goes into the libraries' headers, so sources with the same flags are linted as one batch. A
batch is a concatenation and not a list of includes, because the analyser and some checks look only at the main file.
Sources whose names collide go to another batch, and a finding counts only if a source shows it when linted alone.
A source is passed over if it was clean with the same text, headers, flags and configuration.
"""

import argparse
import hashlib
import json
import math
import os
import re
import resource
import shlex
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
DATABASE = BUILD / "compile_commands.json"
WORK = BUILD / "tidy"  # Batches are written below the root, so that clang-tidy finds .clang-tidy for them.
LARGEST_BATCH = 40  # This bounds the memory, and leaves work for every core.

COMPILER = "clang++-16"
SCANNER = "clang-scan-deps-16"
TIDY = "clang-tidy-16"
LENIENT = ["-Wno-error", "-Wno-unknown-warning-option"]
# In its deep mode, the analyser spends most of its time inside gRPC, GoogleTest and the standard library.
# By default it also skips a function that it has inlined somewhere, so a caller in the batch could hide a fault.
ANALYSER = ["-Xclang", "-analyzer-config", "-Xclang", "mode=shallow", "-Xclang", "-analyzer-inlining-mode=all"]
DIAGNOSTIC = re.compile(r"^(?:(\S[^:\n]*):(\d+):\d+: )?(?:fatal )?(?:warning|error): (.*)$", re.MULTILINE)


@dataclass(frozen=True)
class Source:
    """A C++ file with its flags and all files that it reads. Both are empty if the build does not compile it."""

    path: Path
    flags: tuple[str, ...] = ()
    inputs: frozenset[Path] = frozenset()

    @property
    def stamp(self) -> Path:
        return WORK / f"{self.path.relative_to(ROOT)}.clean"

    def fingerprint(self) -> str:
        files = [*sorted(self.inputs), ROOT / ".clang-tidy", Path(__file__)]
        return hashlib.sha256(repr((tidy_version(), self.flags, [digest(file) for file in files])).encode()).hexdigest()

    def is_clean(self) -> bool:
        fingerprint = self.fingerprint()  # The digests are cached now, so an edit during the run is not marked clean.
        return self.stamp.exists() and self.stamp.read_text() == fingerprint

    def mark_clean(self) -> None:
        if self.inputs:
            self.stamp.parent.mkdir(parents=True, exist_ok=True)
            self.stamp.write_text(self.fingerprint())

    def needs_own_run(self) -> bool:
        """Tells whether batching the source could hide a finding.

        Its macros and pragmas would reach the sources after it. A using-declaration or a namespace alias that it does
        not use would count as used if one of them had the same.
        """
        text = self.path.read_text(errors="replace")
        code = re.sub(r'#include.*?\n|"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/', "", text, flags=re.DOTALL)
        if not self.inputs or re.search(r"^\s*#\s*(define|undef|pragma)\b", code, re.MULTILINE):
            return True
        declaration = re.compile(r"^(?:using [\w:]*::|namespace (?=\w+ =))(\w+)\b.*;", re.MULTILINE)
        rest = declaration.sub("", code)
        return any(not re.search(rf"(?<!::|->)(?<!\.)\b{name}\b", rest) for name in declaration.findall(code))


@dataclass(frozen=True)
class Finding:
    path: Path
    line: int
    message: str

    def __str__(self) -> str:
        return f"{os.path.relpath(self.path, ROOT)}:{self.line}: {self.message}"


@cache
def digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


@cache
def real(file: str) -> Path:
    return (BUILD / file).resolve()


@cache
def tidy_version() -> str:
    return run(TIDY, "--version").stdout.partition("\n")[0]


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=BUILD, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")


def say(text: str) -> None:
    print(f"{text}\n", end="", flush=True)  # One write keeps the lines of different threads apart.


def read_findings(output: str) -> list[Finding]:
    return [Finding(real(file), int(line or 0), message) for file, line, message in DIAGNOSTIC.findall(output)]


def run_on_batch(sources: list[Source], *tool: str) -> tuple[int, list[Finding]]:
    """Runs a tool on the sources as one file. Returns its exit status, and its findings placed in the real files."""
    lines: list[bytes] = []
    origins: list[tuple[Path, int]] = []
    for source in sources:
        # Any #undef makes readability-duplicate-include forget the includes that it has seen.
        own = [*source.path.read_bytes().splitlines(), b"#undef AMRC_NEXT_SOURCE"]
        origins += [(source.path, index + 1) for index in range(len(own))]
        lines += own
    neighbours = [f"-iquote{folder}" for folder in sorted({source.path.parent for source in sources})]
    with TemporaryDirectory(dir=WORK) as folder:
        batch = Path(folder, "batch.cpp").resolve()
        batch.write_bytes(b"\n".join(lines) + b"\n")
        result = run(tool[0], Path(folder, batch.name), *tool[1:], *sources[0].flags, *neighbours, *LENIENT)
        findings = read_findings(result.stdout)
    return result.returncode, [
        Finding(*origins[found.line - 1], found.message) if found.path == batch else found for found in findings]


def group(sources: list[Source]) -> Iterator[list[Source]]:
    """Groups sources by their flags, and cuts a large group into equal parts."""
    groups: dict[tuple[str, ...], list[Source]] = {}
    for source in sources:
        if source.needs_own_run():
            yield [source]
        else:
            groups.setdefault(source.flags, []).append(source)
    for members in groups.values():
        size = math.ceil(len(members) / math.ceil(len(members) / LARGEST_BATCH))
        yield from (members[start:start + size] for start in range(0, len(members), size))


def split(sources: list[Source]) -> list[list[Source]]:
    """Splits a group into batches that compile, by moving out the sources that the compiler complains of."""
    if len(sources) == 1:
        return [sources]
    status, findings = run_on_batch(sources, COMPILER, "-fsyntax-only", "-ferror-limit=0")
    first = {finding.path: finding for finding in reversed(findings)}
    moved = [source for source in sources if source.path in first]
    if status == 0 and not moved:
        return [sources]
    for source in moved:
        say(f"Moved to another batch: {first[source.path]}")
    if len(moved) in (0, len(sources)):
        moved = sources[len(sources) // 2:]
    return split([source for source in sources if source not in moved]) + split(moved)


def screen(batch: list[Source]) -> dict[Source, set[Finding]]:
    """Lints a batch. Returns the sources that must be linted alone, each with the findings that it may have caused."""
    if len(batch) == 1:
        return {batch[0]: set()}
    status, findings = run_on_batch(batch, TIDY, "--quiet", "--", *ANALYSER)
    doubts = {source: {finding for finding in findings if finding.path in source.inputs} for source in batch}
    explained = status == 1 and findings and not set(findings).difference(*doubts.values())
    if status != 0 and not explained:
        say(f"The batch of {batch[0].path.relative_to(ROOT)} failed as a whole, so its sources are linted alone.")
        return {source: set() for source in batch}
    for source in batch:
        if not doubts[source]:
            source.mark_clean()
    return {source: own for source, own in doubts.items() if own}


def lint(sources: list[Source], jobs: int) -> bool:
    """Prints the findings in the sources, and tells whether all of them are clean."""
    reported: set[Finding] = set()

    def confirm(source: Source, suspected: set[Finding]) -> bool:
        if suspected and suspected <= reported:  # Another source has already shown these findings of a header.
            return False
        flags = ["--", *source.flags, *LENIENT, *ANALYSER] if source.flags else ["-p", str(BUILD)]
        result = run(TIDY, "--quiet", source.path, *flags)
        if result.returncode == 0:
            source.mark_clean()
            return True
        output = re.sub(r"^\d+ .* generated\.\n", "", result.stdout, flags=re.MULTILINE)
        say(f"{output}clang-tidy failed on {source.path.relative_to(ROOT)}.")
        reported.update(read_findings(output))
        return False

    with ThreadPoolExecutor(jobs) as pool:
        batches = sorted((batch for parts in pool.map(split, group(sources)) for batch in parts), key=len, reverse=True)
        say(f"Linting in batches of {', '.join(str(len(batch)) for batch in batches)}.")
        doubts = {source: own for found in pool.map(screen, batches) for source, own in found.items()}
        verdicts = list(pool.map(confirm, doubts, doubts.values()))
    for finding in sorted(set().union(*doubts.values()) - reported, key=str):
        say(f"Ignored, as it arises only in a batch: {finding}")
    return all(verdicts)


def flags_of(command: str) -> Iterator[str]:
    """Yields the options of a compile command, without its input, its output and GCC's precompiled header."""
    words = iter(shlex.split(command)[1:])
    for word in words:
        if word in ("-o", "-c", "-include"):
            next(words)
        else:
            yield word


def sources_of(file: Path) -> list[Path]:
    """The sources that the build compiles as this file."""
    if file.parent.name != "Unity":
        return [file]
    return [real(name) for name in re.findall(r'#include "(.*)"', file.read_text())]


def describe(paths: list[Path], jobs: int) -> list[Source]:
    """Finds the flags and the headers of each source."""
    commands = {path: entry["command"] for entry in json.loads(DATABASE.read_text())
                for path in sources_of(real(entry["file"]))}
    flags = {path: tuple(flags_of(commands[path])) for path in paths if path in commands}
    with TemporaryDirectory(dir=WORK) as folder:
        wanted = Path(folder, DATABASE.name)
        wanted.write_text(json.dumps([
            {"directory": str(BUILD), "file": str(path), "arguments": [COMPILER, *own, *LENIENT, "-c", str(path)]}
            for path, own in flags.items()]))
        scan = subprocess.run([SCANNER, f"--compilation-database={wanted}", "--format=experimental-full", f"-j={jobs}"],
                              stdout=subprocess.PIPE)
    if scan.returncode != 0:
        sys.exit("tidy.py: the headers could not be listed. Run tests/run first.")
    units = [command for unit in json.loads(scan.stdout)["translation-units"] for command in unit["commands"]]
    inputs = {real(unit["input-file"]): frozenset(map(real, unit["file-deps"])) for unit in units}
    return [Source(path, flags[path], inputs[path]) if path in flags else Source(path) for path in paths]


def all_sources() -> list[Path]:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", "*.cpp"]
    names = subprocess.check_output(command, cwd=ROOT, text=True).split("\0")
    return [ROOT / name for name in names if (ROOT / name).is_file()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)), help="default: one per core")
    arguments = parser.parse_args()
    paths = sorted({file.resolve() for file in arguments.files or all_sources()})
    for path in paths:
        if not (path.suffix == ".cpp" and path.is_file() and path.is_relative_to(ROOT)):
            parser.error(f"{path} is not a .cpp file of this checkout.")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1.")
    if not DATABASE.exists():
        sys.exit("tidy.py: there is no build. Run tests/run first.")

    WORK.mkdir(exist_ok=True)
    sources = [source for source in describe(paths, arguments.jobs) if not source.is_clean()]
    clean = not sources or lint(sources, arguments.jobs)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    say(f"clang-tidy: {len(sources)} sources linted and {len(paths) - len(sources)} unchanged, "
        f"in {usage.ru_utime + usage.ru_stime:.0f} CPU seconds.")
    return 0 if clean else 1


if __name__ == "__main__":
    sys.exit(main())
