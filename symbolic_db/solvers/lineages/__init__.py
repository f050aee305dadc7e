"""Series of the fixation probability at neutrality, without the chain.

Write ψ = Σ c_S x_S, where x_S is the product of the mutant indicators over a set S of vertices,
and expand the generator as Σ ε^j G_j, where ε is the distance from neutrality. The neutral part G_0
moves the vertices of S to their parents, like lineages, so sets only shrink. G_j adds at most j
vertices, or 2j if payoffs are quadratic in the types. So the coefficient of order k lives on small
sets, and solves G_0 ψ_k = −Σ G_j ψ_(k−j).
"""
