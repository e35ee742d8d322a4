"""Run one notebook with papermill, in memory."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import papermill
from nbformat import NotebookNode

from relnb._publish.book import Notebook
from relnb._publish.kernel import kernel


def execute(notebook: Notebook, parameters: dict[str, Any], folder: Path) -> NotebookNode:
    """Return `notebook` as run in `folder`. A failing cell raises ValueError, in one line."""
    with kernel(folder) as manager:
        try:
            executed = papermill.execute_notebook(
                notebook.read(),
                None,
                parameters,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                km=manager,
            )
        except papermill.PapermillExecutionError as error:
            where = f"{notebook.name}, code cell {error.exec_count}"
            raise ValueError(f"{where}: {error.ename}: {error.evalue}") from error
        except RuntimeError as error:  # how nbclient reports a kernel that has gone
            raise ValueError(f"{notebook.name}: the kernel died; memory may be short") from error
    # papermill keeps the whole source notebook here, in place of a path.
    executed.metadata.papermill.input_path = f"notebooks/{notebook.name}.ipynb"
    return executed


def outputs(executed: NotebookNode) -> Iterator[NotebookNode]:
    """Yield every output of every cell, in order."""
    for cell in executed.cells:
        yield from cell.get("outputs", [])


def warnings_of(executed: NotebookNode) -> str:
    """Return what the notebook wrote to standard error."""
    return "".join(each.text for each in outputs(executed) if each.get("name") == "stderr")
