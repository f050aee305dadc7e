"""The commands about conjectures: verify, prove, guess and classify."""

import re
from argparse import Namespace
from collections.abc import Iterable

from ..algebra.rational import Rational
from ..conjectures import classifying, guessing, proving, ring_claims, verifying
from ..formats.results import Results, to_results
from ..process.description import start_data
from ..process.rules import Rule
from ..runtime.errors import InputError, quoted
from . import arguments
from .answers import ask
from .cluster import workers
from .output import Output
from .status import BAD_INPUT, DONE, OF_VERDICT, UNDECIDED
from .terminal import emit, report

_SIZES_TO_GUESS_FROM = 25


def verify(options: Namespace) -> int:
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
    output, sizes = Output(options), arguments.sizes(options.sizes)
    with workers(options) as keywords:
        verdicts = verifying.verify(
            options.claim, sizes, expect=options.expect, method=options.method, **keywords
        )
    output.write(verdicts)
    return OF_VERDICT[verdicts.verdict]


def prove(options: Namespace) -> int:
    """Print the proof of the slope, or a counterexample to the formula given."""
    output = Output(options)
    proof = proving.prove(options.expect)
    output.write(to_results(proof, graph={"name": "ring:N"}, rule="dB", claim=proof.expected))
    return OF_VERDICT[proof.verdict]


def guess(options: Namespace) -> int:
    """Print a conjectured formula in N."""
    output, (name, _, pattern) = Output(options), options.family.lower().partition(":")
    pattern = pattern.upper() or ("N,N" if name == "bipartite" else "N")
    if "N" not in pattern or arguments.family(f"{name}:{pattern.replace('N', '3')}") is None:
        raise InputError(
            f"{quoted(options.family)} is not a family. "
            "Use ring, path, star, complete or bipartite:2,N."
        )
    if len(options.mutants or []) > 1 or not re.fullmatch(
        r"\s*[-+]?\d+\s*", options.distance or "0"
    ):
        raise InputError("A guess is for one start, such as --distance 1.")
    kind = "derivative" if options.coefficient is None else "coefficient"
    order, label = getattr(options, kind), {}

    def value(size: int) -> Rational:
        graph = arguments.family(f"{name}:{pattern.replace('N', str(size))}")
        assert graph is not None
        [question] = ask(graph, options)
        label.update(start_data(question.start))
        return question.derivative(order) if kind == "derivative" else question.taylor(order)[-1]

    found = guessing.guess(value, _sizes_to_guess_from(options))
    question = {"graph": {"name": f"{name}:{pattern}"}, "rule": str(Rule.parse(options.rule))}
    question |= {"quantity": options.quantity, "average": options.average, kind: order}
    output.write(Results("guess", question, (found,), (label,)))
    return DONE


def _sizes_to_guess_from(options: Namespace) -> Iterable[int]:
    if options.sizes is not None:
        return arguments.sizes(options.sizes)
    # On smaller graphs the mutants meet round the back, and the formula may not hold yet.
    numbers = re.findall("[0-9]{1,9}", options.distance or (options.mutants or [""])[0])
    first = max([6, *(int(number) + 4 for number in numbers)])
    return range(first, first + _SIZES_TO_GUESS_FROM)


def classify(options: Namespace) -> int:
    """Print each graph's class."""
    output, rule = Output(options), str(Rule.parse(options.rule))
    graphs = [graph for text in options.graph for graph in arguments.graphs(text, options)]
    with workers(options) as keywords:
        classes = classifying.census(graphs, rule, options.start, **keywords)
    failures = [result for result in classes if result.error]
    for result in failures:
        report(result.graph, result.line, result.error)
    if len(classes) == 1 and failures:
        return BAD_INPUT
    output.write(to_results(classes, rule=rule, start=options.start, graphs=options.graph))
    return BAD_INPUT if any(not x.too_large for x in failures) else UNDECIDED if failures else DONE
