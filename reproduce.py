"""Reproduce the four papers. Needs only Python 3.11 or later.

python reproduce.py          set up .venv, run every notebook, build _build/html/index.html
python reproduce.py test     the same set-up, then the tests
python reproduce.py setup    the set-up alone

Further options go to `relnb build` (such as --pdf) or to pytest (such as -k errata).
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "relnb-installed.txt"


def python(*arguments: str, quiet: bool = False) -> int:
    """Run the environment's Python in the project's folder and return its exit status."""
    sink = subprocess.DEVNULL if quiet else None
    return subprocess.call([str(PYTHON), *arguments], cwd=ROOT, stdout=sink, stderr=sink)


def wanted() -> str:
    """Fingerprint what the environment should hold, and where, since a venv cannot move."""
    files = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    return hashlib.sha256(files + os.fsencode(ROOT)).hexdigest()


def set_up() -> None:
    """Make .venv from requirements.txt, unless it is up to date."""
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == wanted():
        return
    if VENV.exists() and any(VENV.iterdir()) and not (VENV / "pyvenv.cfg").exists():
        sys.exit(f"{VENV} is not a virtual environment; move it and run this again.")
    print(f"Setting up {VENV}; this takes about a minute, once.", flush=True)
    venv.create(VENV, clear=True, symlinks=os.name != "nt")
    if python("-m", "ensurepip", "--default-pip", quiet=True):
        sys.exit("This Python lacks ensurepip; on Debian or Ubuntu, install python3-venv.")
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    # Python compiles only what it imports, and keeps it, unless it has been told to keep nothing.
    lazily = [] if sys.dont_write_bytecode else ["--no-compile"]
    for what in ([*lazily, "-r", "requirements.txt"], ["--no-build-isolation", "-e", "."]):
        if python(*install, *what):
            sys.exit("pip could not install the packages; see its message above.")
    STAMP.write_text(wanted())


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  # this script is how an older Python finds out
        sys.exit(f"relnb needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    arguments = sys.argv[1:]
    task = arguments.pop(0) if arguments and not arguments[0].startswith("-") else "build"
    if {"-h", "--help"} & set(arguments):
        print(__doc__)
        return 0
    if task not in ("build", "test", "setup"):
        sys.exit(f"Unknown task {task!r}.\n\n{__doc__}")
    set_up()
    if task == "test":
        in_parallel = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup"]
        return python("-m", "pytest", "-ra", *in_parallel, *arguments)
    return python("-m", "relnb", "build", *arguments) if task == "build" else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
