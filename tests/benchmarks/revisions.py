"""Builds any commit of this repository, once, in build/revisions/SHA."""
from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

from tests.runs import EXAMPLES, ROOT

RELEASE = "fa84bf3"

# With the options of our own build, the comparison is fair and ccache knows the files that have not changed.
SHARED_OPTIONS = ("CMAKE_BUILD_TYPE:", "CMAKE_CXX_COMPILER:", "CMAKE_CXX_FLAGS:", "CMAKE_COMPILE_WARNING_AS_ERROR:")


def full_name(revision: str) -> str:
    found = subprocess.run(["git", "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}"],
                           cwd=ROOT, capture_output=True, text=True)
    if found.returncode != 0:
        raise SystemExit(f"This repository has no commit {revision}. If it is a shallow clone, fetch its history.")
    return found.stdout.strip()


def cache_entries(build: Path) -> list[str]:
    """The lines NAME:TYPE=VALUE of a build's CMake cache, if it has one."""
    cache = build / "CMakeCache.txt"
    return cache.read_text().splitlines() if cache.exists() else []


def examples_of(build: Path) -> Path:
    """The examples in the source of a build, or ours if that source is gone."""
    folders = (Path(entry.partition("=")[2]) / "examples" for entry in cache_entries(build)
               if entry.startswith("CMAKE_HOME_DIRECTORY:"))
    return next(filter(Path.is_dir, folders), EXAMPLES)


def build_revision(revision: str, own_build: Path) -> Path:
    """Returns the build folder of that revision."""
    commit = full_name(revision)
    tree = ROOT / "build/revisions" / commit
    finished = tree / "build/finished"
    if finished.exists():
        return finished.parent
    print(f"Building {revision} in {tree}", file=sys.stderr)
    shutil.rmtree(tree, ignore_errors=True)
    tree.mkdir(parents=True)
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
    options = [f"-D{entry}" for entry in cache_entries(own_build) if entry.startswith(SHARED_OPTIONS)]
    built = subprocess.run([str(tree / "deploy/build"), "-DAMRC_TESTS=OFF", "-DAMRC_DASHBOARD=OFF", *options],
                           stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if built.returncode != 0:
        raise SystemExit(f"{built.stdout}\n{revision} does not build.")
    finished.touch()
    return finished.parent
