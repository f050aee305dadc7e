"""`symbolic-db verify`."""

from argparse import ArgumentParser, Namespace

from ...conjectures import ring_claims, verifying
from ...runtime.errors import InputError
from ..arguments import sizes
from ..cluster import workers
from ..options import add_output, add_series_method, add_workers
from ..output import Output
from ..status import DONE, OF_VERDICT
from ..terminal import emit
from ..updating import add_updating


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument(
        "claim", metavar="CLAIM", nargs="?", default="slope", help="(default: slope)"
    )
    parser.add_argument("--list", action="store_true", help="state each claim")
    parser.add_argument("--sizes", metavar="A..B", help="such as 6..100, or 6,25,100")
    parser.add_argument("--expect", metavar="FORMULA", help="your slope for d >= 1, in N and d")
    add_updating(parser, "dB")
    add_series_method(parser)
    add_output(parser)
    add_workers(parser)


def run(options: Namespace) -> int:
    """Print the verdicts on a claim."""
    if options.list:
        emit(
            "".join(
                f"{name:<12}{ring_claims.named_claim(name)[1]}\n" for name in ring_claims.CLAIMS
            )
        )
        return DONE
    if options.sizes is None:
        raise InputError("Give the sizes to test, as in --sizes 6..30.")
    output, chosen = Output(options), sizes(options.sizes)
    with workers(options) as keywords:
        verdicts = verifying.verify(
            options.claim,
            chosen,
            expect=options.expect,
            method=options.method,
            rule=options.rule,
            selection=options.selection,
            **keywords,
        )
    output.write(verdicts)
    return OF_VERDICT[verdicts.verdict]
