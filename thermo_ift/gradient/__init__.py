"""The solver of density gradient theory, for any free energy. It knows no model, compound or table.

The tension of a planar interface is the least value, over all paths in density space between the two phases, of

    sigma = integral of sqrt(2 dOmega  d(rho) . C . d(rho))

where dOmega is the excess grand potential and C the influence matrix. With dOmega taken over RT, this integral is
called the action, and sigma = action sqrt(RT). Arrays of densities have shape (K, N): K nodes and N components.

`solver` is the entry point. It finds the path by `valley` and `quadrature` if C has rank one, and else by `geodesic`.
"""
