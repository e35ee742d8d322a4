"""Turn the staged book into HTML, and put that in place of the previous site."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# Lists what the build wrote, so that the next one removes nothing else.
_MANIFEST = ".relnb-files.json"
_JUPYTER_BOOK = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]


def render(staged: Path) -> Path:
    """Run Jupyter Book on `staged`, with warnings fatal, and return the folder of HTML."""
    finished = subprocess.run(
        [*_JUPYTER_BOOK, "build", ".", "--warningiserror", "--nitpick", "--keep-going", "--quiet"],
        cwd=staged,
        env={**os.environ, "PYTHONUTF8": "1", "NO_COLOR": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if finished.returncode:
        # Jupyter Book ends on a traceback of its own that says nothing more.
        report = re.sub(r"(?s)(?<=\n)Traceback \(most recent call last\).*", "", finished.stderr)
        print(report.replace(f"{staged}{os.sep}", "").strip(), file=sys.stderr)
        raise ValueError("Jupyter Book found the faults above")
    return staged / "_build" / "html"


def check_replaceable(site: Path) -> None:
    """Refuse a folder that holds something other than an earlier build."""
    if site.exists() and not (site / _MANIFEST).is_file() and (site.is_file() or _listing(site)):
        raise ValueError(f"{site} was not made by relnb; move it, or give --out another folder")


def replace(site: Path, new: Path) -> None:
    """Put `new` in place of `site` by renaming, and keep any file that a user added there."""
    check_replaceable(site)
    site = site.resolve()
    (new / _MANIFEST).write_text(json.dumps([*_listing(new), _MANIFEST]), encoding="utf-8")
    with tempfile.TemporaryDirectory(prefix=".relnb-", dir=site.parent) as beside:
        ready, previous = Path(beside, "ready"), Path(beside, "previous")
        shutil.move(new, ready)
        if (site / _MANIFEST).is_file():
            ours = set(json.loads((site / _MANIFEST).read_bytes()))
            for name in set(_listing(site)) - ours:
                (ready / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(site / name, ready / name, follow_symlinks=False)
        try:
            if site.exists():
                site.rename(previous)
            ready.rename(site)
        finally:
            if previous.exists() and not site.exists():
                previous.rename(site)


def _listing(folder: Path) -> list[str]:
    files = [path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()]
    return sorted(path.relative_to(folder).as_posix() for path in files)
