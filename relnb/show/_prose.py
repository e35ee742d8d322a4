"""Computed sentences, and the one door through which all output leaves."""

from typing import Any

from IPython.display import display


def publish(bundle: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    """Display one output, given in each of its media types."""
    display(bundle, raw=True, metadata=metadata)


def say(markdown: str) -> None:
    """Show Markdown as prose, so that a sentence can carry computed numbers."""
    publish({"text/markdown": markdown, "text/plain": markdown})
