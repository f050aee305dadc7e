"""The targets for critical ratios."""

import csv

import networkx as nx

from .measuring import (
    DOCS,
    TARGET_COLUMNS,
    best_time,
    command,
    edge_list,
    markdown,
    seconds,
    solve_in_doubles,
    target,
)


def run(write: bool) -> str:
    baseline = best_time(solve_in_doubles)
    with (DOCS.parent / "results/census/vertices8.csv").open() as census:
        eights = "".join(row["graph"] + "\n" for row in csv.DictReader(census))
    rows = []
    for what, graph, stdin, most in (
        ("karate club", "-", edge_list(nx.karate_club_graph()), 1),
        ("ring:1000", "ring:1000", "", 1),
        ("the 11,117 graphs of 8 vertices", "-", eights, 15),
    ):
        elapsed = command(f"critical {graph}", stdin, repeats=3 if most == 1 else 1).seconds
        rows.append(
            target(f"exact ratio, {what}", seconds(elapsed), elapsed / baseline, most, " T")
        )
    return markdown(TARGET_COLUMNS, rows)
