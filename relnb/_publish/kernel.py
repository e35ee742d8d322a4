"""A fresh Jupyter kernel on the running interpreter, whatever kernels the user has installed.

Most of a notebook's time goes on importing the same libraries. So on Linux each kernel is forked
from a server that has imported them once; elsewhere, where forking is unsafe, it starts anew.
"""

import multiprocessing
import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner
from jupyter_core.utils import run_sync

_FORK = sys.platform == "linux"
_PRELOADED = ["scipy.stats", "pandas", "matplotlib.pyplot", "ipykernel.kernelapp", __name__]
_ENVIRONMENT = {
    # One thread each: the notebooks already fill the cores, and sums keep one order.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
    "PYTHONSAFEPATH": "1",  # a user's own random.py must not stand in for Python's
}
_starting = threading.Lock()


def _serve(connection_file: str, folder: Path) -> None:
    """Be the kernel. This runs in the new process."""
    from ipykernel.kernelapp import IPKernelApp

    threading.Thread(target=_exit_with_parent, daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # its banner; cells' output takes another route
    os.chdir(folder)
    os.environ["IPYTHONDIR"] = str(Path(connection_file).parent)  # no personal start-up files
    IPKernelApp.launch_instance(
        ["-f", connection_file, "--log-level=ERROR", "--HistoryManager.enabled=False"],
        ignore_cwd=True,
    )


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start(connection_file: str, folder: Path) -> BaseProcess:
    context: Any = multiprocessing.get_context("forkserver" if _FORK else "spawn")
    if _FORK:
        context.set_forkserver_preload(_PRELOADED)
    process = context.Process(target=_serve, args=(connection_file, folder))
    # A new process can only inherit its environment, so ours is changed for the moment.
    with _starting:
        before = {name: os.environ[name] for name in _ENVIRONMENT if name in os.environ}
        os.environ.update(_ENVIRONMENT)
        try:
            process.start()
        finally:
            for name in _ENVIRONMENT:
                del os.environ[name]
            os.environ.update(before)
    return process


class _Provisioner(LocalProvisioner):
    """Tells jupyter_client how to start, watch and stop a `multiprocessing` process."""

    parent: AsyncKernelManager
    folder: Path
    child: BaseProcess | None = None

    @property
    def has_process(self) -> bool:
        return self.child is not None

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        self.child = _start(self.parent.connection_file, self.folder)
        return self.connection_info

    async def poll(self) -> int | None:
        with _starting:  # starting one process polls all the others, and only one may at a time
            return self.child.exitcode if self.child else 0

    async def wait(self) -> int | None:
        with _starting:
            if self.child:
                self.child.join()
            self.child = None
        return 0

    async def kill(self, restart: bool = False) -> None:
        if self.child:
            self.child.kill()

    terminate = kill

    async def send_signal(self, signum: int) -> None:
        """Do nothing: the only signal sent is an interrupt just before the kill."""


class _Manager(AsyncKernelManager):
    kernel_spec = KernelSpec(argv=[sys.executable], language="python")


@contextmanager
def kernel(folder: Path) -> Iterator[AsyncKernelManager]:
    """Give the manager of a kernel that will work in `folder`, and stop it afterwards."""
    with tempfile.TemporaryDirectory(prefix="relnb-", ignore_cleanup_errors=True) as private:
        manager = _Manager(connection_file=str(Path(private, "kernel.json")))
        if _FORK:
            manager.transport, manager.ip = "ipc", str(Path(private, "socket"))
        manager.provisioner = _Provisioner(kernel_spec=manager.kernel_spec, parent=manager)
        manager.provisioner.folder = folder
        try:
            yield manager
        finally:
            if manager.has_kernel:
                run_sync(manager.shutdown_kernel)(now=True)
