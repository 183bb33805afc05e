from datetime import timedelta
from pathlib import Path
from typing import Any, final

from typing_extensions import Self

from ._options import Checked

__all__ = ["VERSION", "Blob", "Pattern", "Settings", "batch", "build", "matrix", "route"]

VERSION: str

@final
class Blob:
    def __new__(cls, path: Path) -> Self: ...
    def check_sums(self) -> None: ...
    def verify(self) -> None: ...
    def facts(self) -> dict[str, Any]: ...
    def compile(
        self,
        pattern: str | None,
        modes: str | None,
        max_left_turns: int | None,
        visit: tuple[str, ...],
        stay: tuple[tuple[str, timedelta], ...],
    ) -> Pattern: ...
    def customize(self, pattern: Pattern, threads: int) -> Pattern: ...

@final
class Pattern:
    @property
    def depends_on_time(self) -> bool: ...

@final
class Settings:
    def __new__(cls, blob: Blob, options: Checked) -> Self: ...

def build(config: str | None, keywords: dict[str, Any]) -> dict[str, Any]: ...
def route(
    settings: Settings,
    pattern: Pattern,
    origin: str,
    destination: str,
    window: timedelta | None,
    alternatives: int | None,
) -> list[dict[str, Any]]: ...
def batch(settings: Settings, pattern: Pattern, trips: object, cost_only: bool, threads: int) -> dict[str, Any]: ...
def matrix(
    settings: Settings,
    pattern: Pattern,
    origins: list[tuple[str, str]],
    destinations: list[tuple[str, str]],
    threads: int,
) -> tuple[bytearray, list[str]]: ...
