from pathlib import Path
from typing import Any, final

from typing_extensions import Self

from ._options import Asked
from ._progress import Bar

__all__ = [
    "VERSION",
    "Blob",
    "Question",
    "Requests",
    "access",
    "batch",
    "build",
    "command",
    "find",
    "grid",
    "isochrones",
    "keywords",
    "match",
    "matrix",
    "reach",
    "reached_pairs",
    "route",
]

VERSION: str

@final
class Blob:
    def __new__(cls, path: Path) -> Self: ...
    def with_live(self, sources: list[tuple[str, str | None, bytes]]) -> Blob: ...
    def live(self) -> dict[str, Any] | None: ...
    def check_sums(self) -> None: ...
    def verify(self) -> None: ...
    def facts(self) -> dict[str, Any]: ...

@final
class Question:
    def __new__(cls, blob: Blob, asked: Asked) -> Self: ...
    @property
    def figures(self) -> list[str]: ...
    @property
    def place_columns(self) -> list[str]: ...
    @property
    def cost_columns(self) -> list[str]: ...
    @property
    def within(self) -> list[float]: ...
    def sum_columns(self, quantity: str) -> list[str]: ...

@final
class Requests:
    def __new__(cls, rows: int, has_pattern_column: bool) -> Self: ...

def keywords(service_name: str) -> list[tuple[str, str]]: ...
def build(config: str | None, keywords: dict[str, Any], bar: Bar | None) -> dict[str, Any]: ...
def command(arguments: list[str]) -> int: ...
def route(question: Question, origin: str, destination: str) -> tuple[list[dict[str, Any]], tuple[str, str] | None]: ...
def batch(
    question: Question, requests: Requests, trips: object, detail: tuple[bool, bool], threads: int, bar: Bar | None
) -> dict[str, Any]: ...
def matrix(
    question: Question,
    origins: list[tuple[str, str]],
    destinations: list[tuple[str, str]],
    threads: int,
    bar: Bar | None,
) -> tuple[bytearray, dict[str, Any]]: ...
def reached_pairs(
    question: Question,
    origins: list[tuple[str, str]],
    destinations: list[tuple[str, str]],
    threads: int,
    bar: Bar | None,
) -> tuple[bytearray, dict[str, Any]]: ...
def access(
    question: Question,
    origins: list[tuple[str, str]],
    destinations: list[tuple[str, str]],
    amounts: list[list[float]],
    threads: int,
    bar: Bar | None,
) -> tuple[list[float], dict[str, Any]]: ...
def grid(blob: Blob, meters: float) -> list[tuple[float, float]]: ...
def reach(question: Question, origin: str) -> dict[str, Any]: ...
def isochrones(question: Question, origin: str) -> str: ...
def find(blob: Blob, text: str, near: str | None, limit: str | None) -> str: ...
def match(question: Question, source: Path | tuple[str], threads: int, bar: Bar | None) -> list[dict[str, Any]]: ...
