"""Regression of model parameters on measurements.

`fit.fit` takes a user's measurements through four steps:

1. `dataset` or `thermoml` reads them into a `Dataset`.
2. `choice` decides which parameters they determine, and `under_gas` does so where there is a gas.
3. One of the ``..._problems`` modules states that as a least-squares `Problem`.
4. `regression` solves it, with standard errors.

`rebuild` fits the shipped tables to a folder of published data, which `measurements` reads. Both kinds of fit
get a pair's NRTL parameters from `binary_solubility`.
"""
