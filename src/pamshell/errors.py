"""The errors that a user can cause, and therefore mend."""


class PamshellError(Exception):
    """An error whose message is complete: the command line prints it without a traceback."""


class InputError(PamshellError, ValueError):
    """A parameter, array or file that cannot be used."""


class LimitError(InputError):
    """A request beyond one of the limits in `pamshell.limits`."""


class ArtifactError(PamshellError):
    """A stored result that cannot be read or written."""
