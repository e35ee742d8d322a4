"""`python -m relnb` is the `relnb` command."""

from relnb._publish.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
