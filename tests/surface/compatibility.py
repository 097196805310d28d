"""Decides whether a surface still holds all of a recorded one."""
from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from tests.surface.facts import Facts


def ends(text: str) -> tuple[tuple[float, bool], tuple[float, bool]]:
    """How far a range such as "above 0 and below 1" reaches down and up, and whether it includes each end."""
    low = re.search(r"(above|at least|from) (\S+)", text)
    high = re.search(r"\b(below|at most|to) (\S+)", text)
    return ((-float(low[2]), low[1] != "above") if low else (math.inf, True),
            (float(high[2]), high[1] != "below") if high else (math.inf, True))


def is_as_wide(old: str, new: str) -> bool:
    return all(now >= before for before, now in zip(ends(old), ends(new)))


def keeps_all(old: list[str], new: list[str]) -> bool:
    return set(old) <= set(new)


# The attributes that may change, each with the test that its old and its new value must pass. All others must stay.
ALLOWED_CHANGES: dict[str, Callable[[Any, Any], bool]] = {
    "accepts": keeps_all,
    "bases": keeps_all,
    "choices": keeps_all,
    "columns": lambda old, new: bool(new[:len(old)] == old),
    "range": is_as_wide,
    "requires": lambda old, new: keeps_all(new, old),
    "variables": keeps_all,
}


def breaches(recorded: Facts, present: Facts) -> Iterator[str]:
    """One sentence for each removal or change."""
    for name, attributes in recorded.items():
        if name not in present:
            yield f"{name} is gone"
            continue
        for attribute, old in attributes.items():
            if attribute not in present[name]:
                yield f'{name} has lost "{attribute}", which was {json.dumps(old)}'
                continue
            new = present[name][attribute]
            if new != old and not (attribute in ALLOWED_CHANGES and ALLOWED_CHANGES[attribute](old, new)):
                yield f'{name} has changed "{attribute}" from {json.dumps(old)} to {json.dumps(new)}'
