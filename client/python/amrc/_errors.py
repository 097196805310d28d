class AmrcError(Exception):
    """Any failure of a call."""


class BadInput(AmrcError):
    """A mistake in the case or the request, or a job in the wrong state for it. Nothing was queued."""


class NotFound(AmrcError):
    """There is no such job or file."""


class NotAllowed(AmrcError):
    """The token does not allow it, or a limit of the daemon's is reached."""


class Unavailable(AmrcError):
    """No daemon answers."""


class JobFailed(AmrcError):
    """The job has failed or was cancelled."""
