"""What made a run: version, commit, Python, packages and seeds."""

import platform
import re
import subprocess
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

from relnb._publish.book import PACKAGE

_STAMP = Path(__file__).with_name("commit.txt")  # hatch_build.py puts it in the wheel


def commit() -> str | None:
    """Return relnb's commit, followed by "-dirty" if files had changed, or None if unknown."""
    if _STAMP.is_file():
        return _STAMP.read_text(encoding="utf-8").strip()
    if not (PACKAGE.parent / ".git").exists():
        return None
    describe = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        found = subprocess.run(describe, cwd=PACKAGE, capture_output=True, text=True, check=False)
    except OSError:
        return None
    return found.stdout.strip() or None


def package_versions() -> dict[str, str]:
    """Return the version of every installed package, by its normalised name."""
    versions: dict[str, str] = {}
    for package in metadata.distributions():
        facts = package.metadata
        if "Name" in facts:  # a broken install can leave a record without one
            versions.setdefault(re.sub(r"[-_.]+", "-", facts["Name"]).lower(), facts["Version"])
    return dict(sorted(versions.items()))


def environment(seeds: dict[str, int]) -> dict[str, Any]:
    """Return the "environment" of results.json."""
    installed = package_versions()
    required = [line for line in metadata.requires("relnb") or [] if "extra ==" not in line]
    names = sorted(re.split(r"[^\w-]", line)[0].lower() for line in required)
    return {
        "version": installed["relnb"],
        "commit": commit(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "packages": {name: installed[name] for name in names if name in installed},
        "seeds": seeds,
    }


def provenance_page(environment: dict[str, Any], seconds: dict[str, float]) -> str:
    """Return the body of the provenance page, in MyST."""
    facts = {
        "relnb": environment["version"],
        "Commit": f"`{environment['commit']}`" if environment["commit"] else "not recorded",
        "Python": environment["python"],
        "Platform": environment["platform"],
    }
    times = {name: f"{value:.1f}" for name, value in seconds.items()}
    return "\n".join(
        [
            _section("This copy", ("Item", "Value"), facts.items()),
            _section("Packages", ("Package", "Version"), environment["packages"].items()),
            _section("Seeds", ("Simulation", "Seed"), environment["seeds"].items()),
            _section("Run times", ("Job", "Seconds"), times.items()),
        ]
    )


def _section(title: str, header: tuple[str, str], rows: Iterable[tuple[str, object]]) -> str:
    lines = [f"| {left} | {right} |\n" for left, right in [header, ("---", "---"), *rows]]
    return f"## {title}\n\n{''.join(lines)}"
