"""`symbolic-db prove`."""

from argparse import ArgumentParser, Namespace

from ...formats.results import to_results
from ...proofs import slope
from ..options import add_output
from ..output import Output
from ..status import OF_VERDICT


def add_options(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument("--expect", metavar="FORMULA", help="your slope, in N, k and g")
    add_output(parser)


def run(options: Namespace) -> int:
    """Print the proof of the slope, or a counterexample to the formula given."""
    output = Output(options)
    proof = slope.prove(options.expect)
    output.write(to_results(proof, graph={"name": "ring:N"}, rule="dB", claim=proof.expected))
    return OF_VERDICT[proof.verdict]
