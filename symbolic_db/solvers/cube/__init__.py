"""Certified digits on all 2^N states, or on their orbits, with no stored matrix.

`states` lays the states out in vectors, and `tables` reads the rule's draws into arrays. From them
the kernels of `rates` and `sweeps` work out each rate as it is needed. `krylov` guesses in doubles,
`proof` bounds the error of a guess, and `solver` refines until the bound is small enough.
"""
