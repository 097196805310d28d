"""The rules by which the test Surface tells an addition from a breach."""
from typing import Any

import pytest

from tests.surface.compatibility import breaches

# An attribute, its recorded value, a value that only adds to it, and one that takes something away.
CHANGES = [
    ("accepts", ["Job", "str"], ["Job", "int", "str"], ["Job"]),
    ("choices", ["at1", "at2"], ["at1", "cohesive", "at2"], ["at1", "cohesive"]),
    ("columns", ["step", "time"], ["step", "time", "heat"], ["step", "heat", "time"]),
    ("default", "0.1", "0.1", "0.2"),
    ("number", 3, 3, 4),
    ("range", "above 0 and below 1", "from 0 to 1", "above 0 and below 0.5"),
    ("range", "at least 0", "", "above 0"),
    ("range", "", "", "at least -1"),
    ("requires", ["from", "to"], ["from"], ["from", "to", "mouth"]),
    ("variables", ["x", "y"], ["x", "y", "t"], ["x", "t"]),
]


@pytest.mark.parametrize("attribute, recorded, wider, narrower", CHANGES)
def test_an_attribute_may_only_widen(attribute: str, recorded: Any, wider: Any, narrower: Any) -> None:
    record = {"item": {attribute: recorded}}
    assert not list(breaches(record, {"item": {attribute: wider}}))
    [breach] = breaches(record, {"item": {attribute: narrower}})
    assert breach.startswith(f'item has changed "{attribute}"')


def test_items_and_attributes_may_come_but_not_go() -> None:
    fewer: dict[str, dict[str, Any]] = {"theta": {}}
    more = {"theta": {"steerable": True}, "radius": {}}
    assert not list(breaches(fewer, more))
    assert list(breaches(more, fewer)) == ['theta has lost "steerable", which was true', "radius is gone"]
