"""The options that set a model: its rule, its fitness and its symbols."""

import warnings
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from ..algebra.symbolic import to_names
from ..model.games import donation, game
from ..model.model import Model
from ..process.games import Game
from ..process.graph import Graph, Unreadable
from ..process.sites import Sites, sites
from ..readers.objects import as_graph
from ..runtime.errors import InputError, quoted
from .graphs import graphs
from .options import Group
from .updating import add_updating


def add_model(parser: ArgumentParser) -> None:
    """Add the options for the rule, the fitness and the symbols."""
    group = parser.add_argument_group("model")
    add_updating(group, "dB")
    add = group.add_mutually_exclusive_group().add_argument
    add("--sites", metavar="FILE", help="a table with the columns vertex, mutant and resident")
    add("--game", metavar="A,B,C,D", help="fitness from the game [[A, B], [C, D]]")
    add("--donation", metavar="B,C", help="fitness from a game of benefit B and cost C")
    parser.set_defaults(decimal=None, encoding=None)  # for a command that reads no graph's file
    add_payoff(group)
    forms = ["linear", "exponential"]
    group.add_argument("--form", type=str.lower, choices=forms, help="of a game's fitness")
    group.add_argument(
        "--symbols",
        type=_names,
        default=(),
        metavar="NAMES",
        help="letters to keep free, as in w,p",
    )


def add_payoff(group: Group) -> None:
    """Add the options that say with whom a game is played, and how its payoffs add up."""
    kinds = ["average", "total"]
    group.add_argument("--payoff", type=str.lower, choices=kinds, help="(default: average)")
    group.add_argument("--interaction", metavar="GRAPH", help="who plays whom (default: GRAPH)")


def _names(text: str) -> tuple[str, ...]:
    try:
        return to_names(text)
    except InputError as error:  # argparse would put its own words for those of a ValueError
        raise ArgumentTypeError(str(error).rstrip(".")) from None


def has_game(options: Namespace) -> bool:
    """Whether the options give a game."""
    return options.game is not None or options.donation is not None


def build_model(graph: Graph | Unreadable, options: Namespace) -> Model:
    """Return the model that the options give on a graph."""
    own, symbols = as_graph(graph), options.symbols
    fitness = _fitness(own, options, symbols)
    model = Model(own, options.rule, selection=options.selection, fitness=fitness, symbols=symbols)
    if unused := [name for name in symbols if name not in (*model.symbols, "r", "delta")]:
        warnings.warn(f"--symbols names {', '.join(unused)}, which the model lacks.", stacklevel=1)
    return model


def interaction_graph(options: Namespace) -> Graph | None:
    """Return the graph that --interaction gives, if any."""
    if options.interaction is None:
        return None
    first, *others = graphs(options.interaction, options)
    if others:
        raise InputError(f"--interaction takes one graph, and there are {len(others) + 1:,}.")
    return as_graph(first)


def _fitness(graph: Graph, options: Namespace, symbols: tuple[str, ...]) -> Sites | Game | None:
    if not has_game(options):
        for name in ("payoff", "form", "interaction"):
            if getattr(options, name) is not None:
                raise InputError(f"--{name} belongs to a game. Give --game or --donation too.")
        if options.sites is None:
            return None
        from ..readers.sites import read_sites

        table = read_sites(options.sites, graph, decimal=options.decimal, encoding=options.encoding)
        return sites(*table, symbols=symbols)
    how = options.payoff or "average", options.form or "linear"
    played = interaction_graph(options)
    if options.donation is not None:
        benefit, cost = _payoffs(options.donation, 2, "--donation 5,1")
        return donation(benefit, cost, *how, interaction=played, symbols=symbols)
    payoffs = _payoffs(options.game, 4, "--game 4,-1,5,0")
    return game([payoffs[:2], payoffs[2:]], *how, interaction=played, symbols=symbols)


def _payoffs(text: str, count: int, example: str) -> list[str]:
    payoffs = [part.strip(" []") for part in text.split(",")]
    if len(payoffs) != count:
        raise InputError(f"Give {count} payoffs, as in {example}, not {quoted(text)}.")
    return payoffs
