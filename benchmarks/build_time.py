"""Time a cold `relnb build` against running the notebooks one after another and then building.

    python benchmarks/build_time.py

The baseline runs each notebook with plain papermill, all from this one process, and then does the
rest of the build, which is timed as a rebuild that reruns nothing but results.json.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import papermill

from relnb._publish.book import Book


def time_build(out: str) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "relnb", "build", "--out", out]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def time_notebooks_in_turn() -> float:
    start = time.perf_counter()
    for notebook in Book.shipped().notebooks():
        papermill.execute_notebook(notebook.path, None, progress_bar=False)
    return time.perf_counter() - start


def main() -> None:
    in_turn = time_notebooks_in_turn()
    with tempfile.TemporaryDirectory() as out:
        cold = time_build(out)
        unchanged = time_build(out)
        Path(out, ".relnb-cache", "results.json").unlink()
        rest = time_build(out)
    print(f"{len(Book.shipped().notebooks())} notebooks, {os.cpu_count()} cores")
    print(f"one after another, then the site  {in_turn + rest:6.1f} s")
    print(f"cold relnb build                  {cold:6.1f} s  ratio {cold / (in_turn + rest):.2f}")
    print(f"rebuild with nothing changed      {unchanged:6.1f} s")


if __name__ == "__main__":
    main()
