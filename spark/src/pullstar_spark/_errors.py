import re
from collections.abc import Iterator
from contextlib import contextmanager


class PullstarError(Exception):
    """Every error that Pullstar raises on purpose. `code` is stable; `message` is for people and may change."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"[{self.code}] {self.message}"


_IN_TRACEBACK = re.compile(r"^pullstar_spark\S*\.PullstarError: \[([A-Z_]+)\] (.*)$", re.MULTILINE)


@contextmanager
def task_errors() -> Iterator[None]:
    """Raises a task's PullstarError on the driver. Spark hands it over only as text, inside a Java stack trace."""
    try:
        yield
    except Exception as failure:
        found = _IN_TRACEBACK.search(str(failure))
        if found is None:
            raise
        raise PullstarError(found[1], found[2]) from None
