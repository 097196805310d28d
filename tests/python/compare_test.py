"""The benchmark that compares two builds."""
import math
import shutil
from pathlib import Path

import pytest

from tests.benchmarks import compare, later_defaults
from tests.benchmarks.cases import CASES
from tests.benchmarks.histories import largest_relative_difference
from tests.runs import EXAMPLES
from tests.surface.programs import CASES as SMALL_CASES

BUILD = Path(shutil.which("amrc") or "build/bin/amrc").parents[1]


def test_every_example_is_a_case() -> None:
    examples = {path.relative_to(EXAMPLES) for path in EXAMPLES.rglob("*.toml") if path.parent.name != "studies"}
    assert examples == {case.file for case in CASES.values()}


def test_a_difference_is_relative_to_the_largest_value_of_its_quantity() -> None:
    theirs = {"wall_seconds": [1.0, 2], "reaction_top_x": [0, 1e-12], "reaction_top_y": [1.0, 10]}
    ours = {"wall_seconds": [5.0, 9], "reaction_top_x": [0, -1e-12], "reaction_top_y": [1.5, 10], "added": [1.0, 2]}
    assert largest_relative_difference(ours, theirs) == (0.05, "reaction_top_y")


def test_a_value_that_is_no_longer_a_number_differs_without_bound() -> None:
    assert largest_relative_difference({"v_min": [1, math.nan]}, {"v_min": [1, 0.5]}) == (math.inf, "v_min")


def test_only_defaults_that_the_other_side_lacks_are_turned_off(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(later_defaults, "EARLIER_BEHAVIOUR", {"solver.condense": "false", "solver.later": "false"})
    assert later_defaults.settings_to_match(BUILD / "bin") == ("solver.later=false",)


@pytest.mark.parametrize("own_settings, status, text", [
    ((), 0, "| same | same | 0 |"),
    (("boundary.top.uy=0.002 * t",), 0, " in "),
    (("adapt.theta=-1",), 1, "**FAIL**"),
])
def test_the_row_tells_how_our_side_differs(own_settings: tuple[str, ...], status: int, text: str, tmp_path: Path,
                                            monkeypatch: pytest.MonkeyPatch,
                                            capsys: pytest.CaptureFixture[str]) -> None:
    monkeypatch.setattr(compare, "settings_to_match", lambda programs: own_settings)
    assert status == compare.main([f"--build={BUILD}", f"--against-build={BUILD}", f"--out={tmp_path}",
                                   f"--case={SMALL_CASES / 'thermal.toml'}"])
    assert text in capsys.readouterr().out.splitlines()[-1].partition(".toml")[2]
