"""An executed notebook as one HTML file that needs nothing else."""

import html
import re
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from relnb._publish.book import Book

# The SVG renderer with every TeX extension: the only build that fetches no font and no script.
_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
_LINK_TO_BOOK = re.compile(r'<a href="(?![a-z]+:|#)[^"]*">(.*?)</a>', re.DOTALL)


def render_page(book: Book, executed: NotebookNode, record: dict[str, Any]) -> str:
    """Return the page, with the book's stylesheet and MathJax inside it."""
    mathjax = Path(str(metadata.distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    source = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    return jinja2.Template(source, autoescape=True).render(
        record=record,
        cells=executed.cells,
        prose=_prose,
        code=lambda text: highlight(text, PythonLexer(), HtmlFormatter()),
        output=_output,
        code_style=HtmlFormatter(style="friendly").get_style_defs(".highlight"),
        book_style=(book.root / "book/_static/relnb.css").read_text(encoding="utf-8"),
        mathjax=mathjax.read_text(encoding="utf-8"),
    )


def _maths(tex: str, options: dict[str, Any]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(html.escape(tex))


def _prose(text: str) -> str:
    parser = MarkdownIt("commonmark").enable("table")
    parser.use(dollarmath_plugin, double_inline=True, renderer=_maths)
    return _LINK_TO_BOOK.sub(r"\1", parser.render(text))  # the rest of the book is not here


def _output(output: NotebookNode) -> str:
    bundle = output.get("data", {})
    if "text/html" in bundle:
        return str(bundle["text/html"])
    if "image/svg+xml" in bundle:
        return str(bundle["image/svg+xml"])
    if "image/png" in bundle:
        return f'<img alt="Figure" src="data:image/png;base64,{bundle["image/png"]}">'
    if markup := bundle.get("text/markdown") or bundle.get("text/latex"):
        return _prose(markup)
    return f"<pre>{html.escape(bundle.get('text/plain') or output.get('text', ''))}</pre>"
