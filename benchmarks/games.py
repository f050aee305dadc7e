"""The targets for critical ratios."""

import csv

import networkx as nx

from .measuring import (
    DOCS,
    Report,
    Target,
    baseline,
    command,
    edge_list,
    seconds,
)


def run(write: bool) -> Report:
    with (DOCS.parent / "results/census/vertices8.csv").open() as census:
        eights = "".join(row["graph"] + "\n" for row in csv.DictReader(census))
    for what, graph, stdin, most in (
        ("karate club", "-", edge_list(nx.karate_club_graph()), 1),
        ("ring:1000", "ring:1000", "", 1),
        ("the 11,117 graphs of 8 vertices", "-", eights, 15),
    ):
        elapsed = command(f"critical {graph}", stdin, repeats=3 if most == 1 else 1).seconds
        yield Target(f"exact ratio, {what}", seconds(elapsed), elapsed / baseline(), most, " T")
