"""`python -m symbolic_db` is the `symbolic-db` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
