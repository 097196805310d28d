"""The long runs. They read and draw results by the code of `amrc plot`."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "client/plot"))
