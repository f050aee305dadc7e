"""The options that choose how a population updates."""

from ..process.rules import NAMES
from .options import Group


def add_updating(parser: Group, default: str) -> None:
    """Add --rule and --selection."""
    rules = f"{', '.join(NAMES)} or mix:p"
    parser.add_argument("--rule", default=default, help=f"{rules} (default: {default})")
    parser.add_argument("--selection", type=str.lower, help="birth (the default) or death")
