"""Defaults that change answers, and how to turn them off for a comparison with a revision from before them."""
from __future__ import annotations

from pathlib import Path

from tests.surface.keys import read_keys

# The key that came with such a default, and its value that gives the earlier answers.
EARLIER_BEHAVIOUR: dict[str, str] = {"model.seed_tips": "false", "adapt.accuracy": "0", "adapt.taper": "false"}


def settings_to_match(programs: Path) -> tuple[str, ...]:
    """The settings for our side, when the other side runs those programs."""
    return tuple(f"{key}={value}" for key, value in EARLIER_BEHAVIOUR.items() if key not in read_keys(programs))
