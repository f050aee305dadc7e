"""The slope of the fixation probability on a large network, from pairs of lineages, with no matrix.

Let L = diag(total rate) − rates be the generator of one lineage, π its stationary law, and
y_ij = (x_i − x_j)². A neutral step sends y to −A·y, where (A·y)_ij = (L·y)_ij + (L·y)_ji for i ≠ j.
To first order, selection moves Σ π_v x_v at the rate c·y + b·x. So the slope from a start x is

    c·A⁻¹·y + (a term in b, from one lineage).

Solving Aᵀz = c serves every start. Solving A·η = y serves every fitness.
"""
