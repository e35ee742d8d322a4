"""The `relnb` command. Each subcommand imports what it needs, so that the others start quickly."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import NoReturn

from relnb._publish import assess_command
from relnb._publish.book import Book
from relnb._publish.parameters import chosen, declared
from relnb._validate import whole


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every console has Greek letters
    parser = _parser()
    arguments, extra = parser.parse_known_args(argv)
    if arguments.command == "lab":
        arguments.jupyter_options = extra
    elif extra:
        parser.error(f"unrecognised arguments: {' '.join(extra)}")
    try:
        status = arguments.action(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `relnb list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, TypeError, OSError) as error:
        print(f"relnb {arguments.command}: {_one_line(error)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"relnb {arguments.command}: interrupted", file=sys.stderr)
        return 130
    return int(status)


def _one_line(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return " ".join(line.strip() for line in str(error).splitlines())


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="relnb", description=metadata.metadata("relnb")["Summary"])
    parser.add_argument("--version", action="version", version=f"relnb {metadata.version('relnb')}")
    commands = parser.add_subparsers(dest="command", required=True, title="commands")

    def add(name: str, action: Callable[..., int], purpose: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.set_defaults(action=action)
        return command

    def add_out(command: argparse.ArgumentParser, default: str, purpose: str) -> None:
        text = f"{purpose} (default: {default})"
        command.add_argument("--out", type=_path, default=default, metavar="DIR", help=text)

    build = add("build", _build, "run every notebook and build the site")
    add_out(build, "_build", "put the site in DIR/html")
    build.add_argument("--pdf", action="store_true", help="also print DIR/html/relnb.pdf")
    build.add_argument(
        "-j", "--workers", type=int, metavar="N", help="notebooks at a time (default: one a core)"
    )

    listing = add("list", _list, "show the notebooks, with their parameters and defaults")
    listing.add_argument("name", nargs="?", metavar="NAME", help="only this notebook or folder")

    run = add("run", _run, "run one notebook with your own parameters")
    run.add_argument("name", metavar="NAME", help="as `relnb list` shows it")
    run.add_argument(
        "-p",
        "--parameter",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="set a parameter; may be repeated",
    )
    run.add_argument("-f", "--file", type=_path, help="read parameters from a YAML file")
    add_out(run, "runs", "keep the run in a new folder under DIR")

    lab = add("lab", _lab, "open your own copy of the notebooks in JupyterLab")
    lab.epilog = "Any other option, such as --no-browser, goes to JupyterLab."
    add_out(lab, "relnb-notebooks", "keep the copy in DIR")

    assess = add("assess", assess_command.run, "estimate reliability from a file of measurements")
    assess_command.add_arguments(assess)

    check = add("check", _check, "recompute the results and compare them with a results.json")
    check.add_argument("file", type=_path, metavar="FILE", help="the results.json to confirm")
    return parser


def _path(text: str) -> Path:
    return Path(text).expanduser()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _build(arguments: argparse.Namespace) -> int:
    from relnb._publish.build import build

    asked = arguments.workers
    workers = min(_cores(), 8) if asked is None else whole("--workers", asked)
    print(build(Book.shipped(), arguments.out, workers=workers, pdf=arguments.pdf))
    return 0


def _list(arguments: argparse.Namespace) -> int:
    book, name = Book.shipped(), arguments.name
    notebooks = [n for n in book.notebooks() if name is None or n.path.parent.name == name]
    for notebook in notebooks or [book.notebook(name)]:
        print(notebook.name)
        for key, parameter in declared(notebook).items():
            setting = f"{key} = {parameter.default!r}"
            print(f"    {setting:28}  {parameter.description}".rstrip())
    return 0


def _run(arguments: argparse.Namespace) -> int:
    book = Book.shipped()
    notebook = book.notebook(arguments.name)
    changed = chosen(notebook, arguments.parameter, arguments.file)

    from relnb._publish.run import run

    print(*run(book, notebook, changed, arguments.out), sep="\n")
    return 0


def _lab(arguments: argparse.Namespace) -> int:
    from relnb._publish.lab import lab

    lab(Book.shipped(), arguments.out, arguments.jupyter_options)
    return 0


def _check(arguments: argparse.Namespace) -> int:
    from relnb._publish.check import check

    return 0 if check(arguments.file) else 1
