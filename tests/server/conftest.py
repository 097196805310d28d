from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.support.service import Daemon


@pytest.fixture
def daemon() -> Iterator[Daemon]:
    """Not yet started. Its folder has a short path, as a socket needs."""
    with TemporaryDirectory(prefix="amrc-test-") as folder:
        made = Daemon(Path(folder))
        yield made
        made.stop()
