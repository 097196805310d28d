"""Jobs and their events. proto/amrc/v1 explains the fields."""
from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from amrc._connection import message

T = TypeVar("T")


@dataclass(frozen=True)
class Progress:
    """How far a running step has got. `change` is that of v in the last sweep."""
    sequence: int  # 0 within a Job
    step: int
    time: float
    sweep: int
    change: float
    cells: int
    wall_seconds: float


@dataclass(frozen=True)
class Job:
    id: str
    name: str
    state: str  # queued, running, paused, succeeded, failed or cancelled
    ranks: int
    step: int
    time: float
    end_time: float
    unconverged_steps: int
    error: str
    warnings: list[str]
    owner: str
    checkpoint_step: int
    checkpoint_sweep: int = 0
    progress: Progress | None = None


@dataclass(frozen=True)
class StateChange:
    sequence: int
    state: str
    error: str


@dataclass(frozen=True)
class Step:
    sequence: int
    step: int
    time: float
    cells: int
    iterations: int
    converged: bool
    remeshes: int
    elastic_energy: float
    fracture_energy: float
    external_work: float
    v_min: float
    wall_seconds: float
    measures: dict[str, float]


@dataclass(frozen=True)
class Remesh:
    sequence: int
    step: int
    cells: int


@dataclass(frozen=True)
class Steering:
    sequence: int
    step: int
    values: dict[str, float]


@dataclass(frozen=True)
class Log:
    sequence: int
    level: str
    text: str


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The arrays have a row per node, or per cell."""
    sequence: int
    step: int
    time: float
    points: NDArray[np.float64]
    cells: NDArray[np.int64]
    phase_field: NDArray[np.float32]
    displacement: NDArray[np.float32]
    on_crack: NDArray[np.bool_]  # empty, unless this is a solid's surface
    sweep: int = 0  # above 0 within a step, where the fields are no solution yet
    stress: NDArray[np.float32] | None = None  # with output.stress: xx, yy, zz, xy, and in 3D yz and xz


Event = StateChange | Step | Remesh | Steering | Log | Snapshot | Progress
_KINDS: dict[str, Any] = {"state": StateChange, "step": Step, "remesh": Remesh, "steering": Steering, "log": Log,
                          "progress": Progress}


def convert(kind: type[T], source: Any, **given: Any) -> T:
    """Copies a message's fields into the class of the same name."""
    def plain(name: str) -> Any:
        value = getattr(source, name)
        if name == "progress":
            return convert(Progress, value, sequence=0) if source.HasField(name) else None
        if name == "state":
            state = source.DESCRIPTOR.fields_by_name[name].enum_type.values_by_number.get(value)
            return state.name.removeprefix("JOB_STATE_").lower() if state else "unknown"
        return dict(value) if name in ("measures", "values") else list(value) if name == "warnings" else value

    described: Any = kind
    return kind(**given, **{field.name: plain(field.name) for field in fields(described) if field.name not in given})


def _snapshot(sequence: int, whole: Any, mesh: Any) -> Snapshot:
    corners = 3 if whole.surface_only else whole.dimension + 1
    return Snapshot(sequence, whole.step, whole.time, np.array(mesh.points, np.float64).reshape(-1, whole.dimension),
                    np.array(mesh.cells, np.int64).reshape(-1, corners), np.array(whole.phase_field, np.float32),
                    np.array(whole.displacement, np.float32).reshape(-1, whole.dimension),
                    np.array(whole.on_crack, np.bool_), whole.sweep,
                    np.array(whole.stress, np.float32).reshape(-1, 2 * whole.dimension) if whole.stress else None)


def read_events(stream: Iterator[Any]) -> Iterator[Event]:
    """Joins the parts of snapshots, puts back a mesh that was not sent again, and skips kinds that it does not know."""
    parts = mesh = message("Snapshot")
    for event in stream:
        kind = event.WhichOneof("kind")
        if kind in _KINDS:
            yield convert(_KINDS[kind], getattr(event, kind), sequence=event.sequence)
        elif kind == "snapshot":
            parts.MergeFrom(event.snapshot)
            if not event.snapshot.more:
                mesh = parts if parts.cells else mesh
                yield _snapshot(event.sequence, parts, mesh)
                parts = message("Snapshot")
