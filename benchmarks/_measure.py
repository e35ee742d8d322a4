"""Timing and tables for the benchmarks."""

import importlib
import platform
import time
from collections.abc import Callable, Iterable, Mapping
from importlib.metadata import PackageNotFoundError, version
from types import ModuleType
from typing import Any


def peer(name: str) -> ModuleType | None:
    """A package to compare with, if it is installed."""
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"{name} is left out; install it with: pip install -e '.[bench]'")
        return None


def race(calls: Mapping[str, Callable[[], Any]], rounds: int) -> dict[str, tuple[float, Any]]:
    """Each call's least CPU time and its value. The calls take turns, so a busy machine is fair."""
    best: dict[str, tuple[float, Any]] = {}
    for _ in range(rounds):
        for name, call in calls.items():
            start = time.process_time()
            value = call()
            seconds = time.process_time() - start
            best[name] = min(seconds, best.get(name, (seconds,))[0]), value
    return best


def print_table(title: str, head: list[str], rows: Iterable[Iterable[object]]) -> None:
    print(f"\n{title}\n")
    for row in [head, ["---"] * len(head), *rows]:
        print("|", " | ".join(map(str, row)), "|", flush=True)


def print_versions(*packages: str) -> None:
    found = [f"Python {platform.python_version()} on {platform.machine()}"]
    for package in ("numpy", "scipy", *packages):
        try:
            found.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            continue
    print(", ".join(found))
