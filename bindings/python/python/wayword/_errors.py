"""The exceptions. A file that cannot be opened raises the usual `OSError`, and a wrong type `TypeError`."""

import errno


class Error(Exception):
    """The base of wayword's exceptions. Each message names the cause and the remedy."""

    # Tracebacks and pickles name the public module.
    __module__ = "wayword"


class BlobError(Error):
    """The file is not a blob, is damaged, is of a newer format, or is not the one that was expected."""

    __module__ = "wayword"


class BuildError(Error):
    """A build stopped and published nothing. `file` and `line` say where, if an input is at fault."""

    __module__ = "wayword"

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file = file
        self.line = line


class QueryError(Error, ValueError):
    """A query cannot be answered as it was asked. Having no route is no error."""

    __module__ = "wayword"


class PatternError(QueryError):
    """`pattern` does not compile. `column` is where the fault lies, in characters from 1."""

    __module__ = "wayword"

    def __init__(self, message: str, pattern: str = "", column: int = 1) -> None:
        super().__init__(message)
        self.pattern = pattern
        self.column = column


class LocationError(QueryError):
    """A location is malformed, unknown to the blob, or far from any street."""

    __module__ = "wayword"


class LimitError(Error):
    """A search reached `max_work` or `max_memory` before it knew the answer."""

    __module__ = "wayword"


class SnapshotError(Error, ValueError):
    """Live data cannot be read, or does not suit the blob."""

    __module__ = "wayword"


def missing(file: str, message: str) -> FileNotFoundError:
    return FileNotFoundError(errno.ENOENT, message, file)
