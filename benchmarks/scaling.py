"""How the formula's time and memory grow from ring:32 to ring:64."""

from math import log

from .measuring import TARGET_COLUMNS, command, markdown, ring_chain, seconds, target


def run(write: bool) -> str:
    small, large = (command(f"formula ring:{size} --distance 1") for size in (32, 64))
    states = {size: len(ring_chain(size)) for size in (32, 64, 100)}
    exponent = log(large.seconds / small.seconds) / log(states[64] / states[32])
    span = f"{seconds(small.seconds)} to {seconds(large.seconds)}"
    rows = [
        target(
            "`formula ring:64 --distance 1`", seconds(large.seconds), large.mebibytes, 4096, " MiB"
        ),
        target("exponent of time in states, ring:32 to ring:64", span, exponent, 3.2, ""),
    ]
    hours = 2 * large.seconds * (states[100] / states[64]) ** 3 / 3600
    estimate = (
        f"By the cube of the states, ring:100 would take an estimated {hours:.0f} core-hours."
    )
    return f"{markdown(TARGET_COLUMNS, rows)}\n\n{estimate}"
