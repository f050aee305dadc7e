"""A compiled simulation of individuals. It takes only the graph's weights from the package.

Idle steps are skipped. Each vertex has a chance that the next step changes it, and their sum is the
chance of any change. The wait for that is geometric, and is drawn as such, so times are distributed
exactly as in the process.

Both kernels continue their runs for a `budget` of turns, and return whether all are finished. A row
of `outcomes` gets a run's starting vertex, whether it fixed, and its number of steps.
"""
