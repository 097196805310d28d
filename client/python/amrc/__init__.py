"""The Python client of AMRC, a simulation service for phase-field fracture."""
from amrc._client import Client
from amrc._errors import AmrcError, BadInput, JobFailed, NotAllowed, NotFound, Unavailable
from amrc._events import Event, Job, Log, Progress, Remesh, Snapshot, StateChange, Steering, Step

__all__ = ["AmrcError", "BadInput", "Client", "Event", "Job", "JobFailed", "Log", "NotAllowed", "NotFound", "Progress",
           "Remesh", "Snapshot", "StateChange", "Steering", "Step", "Unavailable"]
