"""The bulk phases on either side of an interface: their activities and their equilibrium. Internal.

Most functions work on many states at once. In the shapes of arrays, S counts the states, K the compositions at each
state, and N the components. Energies and chemical potentials are divided by RT.
"""
