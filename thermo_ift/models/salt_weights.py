"""The weights of a salt's Langmuir term between two liquids, which make it vanish at the plait point.

These are the project's own. The weight of Wang & Anderko 2013, eq 22, is 2 sqrt(x_m x_n) in the two liquids' mean
fractions. With it the term would outlast the interface, and two oils would count 1.4 times as much as one.
"""

from thermo_ift.numerics.arrays import TINY, Floats


def against_oil(water_in_brine: Floats, water_in_oil: Floats, oil_fraction: Floats) -> Floats:
    """The weight of one oil's term, in place of the paper's. It is one between pure water and the pure oil.

        w_i = (x'_w - x''_w)^2 x''_i / (1 - x''_w)

    x' are the salt-free mole fractions in the brine, and x'' those in the organic liquid.
    """
    return (water_in_brine - water_in_oil) ** 2 / (1 - water_in_oil + TINY) * oil_fraction


def polymer_contrast(polymer_in_brine: Floats, polymer_in_other: Floats) -> Floats:
    """The factor on the paper's weight between two aqueous liquids. It is one if only one holds the polymer.

    f = ((x''_p - x'_p) / (x''_p + x'_p))^3
    """
    return ((polymer_in_other - polymer_in_brine) / (polymer_in_other + polymer_in_brine + TINY)) ** 3
