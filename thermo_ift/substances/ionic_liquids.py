"""The many spellings of an ionic liquid, reduced to one standard name such as [C4mim][NTf2]."""

import re
from typing import NamedTuple


class IonicLiquid(NamedTuple):
    """An ionic liquid's standard name and its structure."""

    name: str
    smiles: str


class _Ion(NamedTuple):
    """An ion's SMILES, and a regular expression for its spellings in lower case without punctuation."""

    smiles: str
    spellings: str


class _Cation(NamedTuple):
    carbons: int  # in the alkyl chain
    family: str  # a key of _CATION_FAMILIES


_ALKYLS = [
    "methyl", "ethyl", "propyl", "butyl", "pentyl", "hexyl", "heptyl", "octyl", "nonyl", "decyl", "undecyl",
    "dodecyl", "tridecyl", "tetradecyl", "pentadecyl", "hexadecyl",
]  # fmt: skip
_CARBONS_BY_INITIAL = {"m": 1, "e": 2, "p": 3, "b": 4, "h": 6, "o": 8, "d": 10}  # as the b of [bmim]

# The SMILES and the spellings of a family are those of the part that follows the alkyl chain.
_CATION_FAMILIES = {
    "mim": _Ion("n1cc[n+](C)c1", "mim|c1im"),
    "py": _Ion("[n+]1ccccc1", "py"),
    "mpyr": _Ion("[N+]1(C)CCCC1", "mpyr|mpyrr|c1pyr|c1pyrr"),
}
_ANIONS = {
    "NTf2": _Ion(
        "[N-](S(=O)(=O)C(F)(F)F)S(=O)(=O)C(F)(F)F",
        "tf2n|tfsi|tfsa|bti|bistrifluo?rometh(yl|ane)sul(f|ph)onyl[ai]mide"
        "|111trifluorontrifluoromethylsulfonylmethanesulfonamid(e|ate)",
    ),
    "BF4": _Ion("F[B-](F)(F)F", "tetrafluoroborate"),
    "PF6": _Ion("F[P-](F)(F)(F)(F)F", "hexafluorophosphate"),
    "OTf": _Ion("C(F)(F)(F)S(=O)(=O)[O-]", "tfo|cf3so3|triflate|trifluoromethanesul(f|ph)onate"),
    "DCA": _Ion("N#C[N-]C#N", "ncn2|dicyanamide"),
    "SCN": _Ion("N#C[S-]", "thiocyanate"),
    "OAc": _Ion("CC(=O)[O-]", "ac|ch3coo|acetate"),
    "Lac": _Ion("CC(O)C(=O)[O-]", "(l|dl)?lactate|s?2hydroxypropanoate"),
    "MeSO4": _Ion("COS(=O)(=O)[O-]", "ch3so4|c1so4|methylsul(f|ph)ate"),
    "EtSO4": _Ion("CCOS(=O)(=O)[O-]", "c2so4|eso4|ethylsul(f|ph)ate"),
    "MeSO3": _Ion("CS(=O)(=O)[O-]", "oms|ch3so3|methanesul(f|ph)onate"),
    "DMP": _Ion("COP(=O)(OC)[O-]", "me2po4|dimethylphosphate"),
    "DEP": _Ion("CCOP(=O)(OCC)[O-]", "et2po4|diethylphosphate"),
    "NO3": _Ion("[O-][N+](=O)[O-]", "nitrate"),
    "Cl": _Ion("[Cl-]", "chloride"),
    "Br": _Ion("[Br-]", "bromide"),
    "I": _Ion("[I-]", "iodide"),
}

_ABBREVIATED_NAME = re.compile(r"\[(?P<cation>\w+)\]\s*\[?(?P<anion>[\w()]+)\]?")  # [bmim][bf4] or [bmim]cl
_FULL_NAME = re.compile(r"(?P<cation>\S+ium) (?P<anion>.+)")  # 1-butylpyridinium chloride
_FULL_CATION = re.compile(
    r"(?P<position1>[13n])-(?P<alkyl1>[a-z]+?yl)(?:-(?P<position2>[13n])-(?P<alkyl2>[a-z]+?yl))?"
    r"-?(?P<ring>imidazolium|pyridinium|pyrrolidinium)"
)
# Parts of a systematic name that tell nothing apart here.
_RING_LOCANTS = r"-?1h-|-[13]-(?=ium)"  # the "1H-" and "-3-" of 1H-imidazol-3-ium
_NORMAL_PREFIX = r"(?<=-)n-(?=[a-z]+yl)"  # the "n-" of 1-n-butyl


def ionic_liquid(text: str) -> IonicLiquid | None:
    """Return the ionic liquid that a name stands for, or None.

    The alkylmethylimidazolium, alkylpyridinium and alkylmethylpyrrolidinium salts of the common anions are recognised.
    """
    lowered = text.strip().lower()
    if match := _ABBREVIATED_NAME.fullmatch(lowered):
        cation = _abbreviated_cation(match["cation"])
    elif match := _FULL_NAME.fullmatch(lowered):
        cation = _full_cation(match["cation"])
    else:
        return None
    if cation is None:
        return None
    anion = anion_named(match["anion"])
    if anion not in _ANIONS:
        return None
    cation_smiles = "C" * cation.carbons + _CATION_FAMILIES[cation.family].smiles
    return IonicLiquid(
        name=f"[C{cation.carbons}{cation.family}][{anion}]",
        smiles=f"{cation_smiles}.{_ANIONS[anion].smiles}",
    )


def loose_key(text: str) -> str:
    """Return a key for an ionic liquid of any family, which ignores punctuation and the spelling of the anion."""
    if recognised := ionic_liquid(text):
        return recognised.name
    cation, _, anion = re.sub(_RING_LOCANTS, "", text.strip().lower()).partition(" ")
    return f"{_without_punctuation(cation)} {anion_named(anion)}"


def anion_named(text: str) -> str:
    """Return an anion's standard abbreviation; or, if it has none, the text in lower case without punctuation."""
    letters = _without_punctuation(text.lower())
    for name, anion in _ANIONS.items():
        if re.fullmatch(f"{name.lower()}|{anion.spellings}", letters):
            return name
    return letters


def _without_punctuation(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def _abbreviated_cation(text: str) -> _Cation | None:
    """Return the cation for an abbreviation such as "c4mim" or "bmim"."""
    for name, family in _CATION_FAMILIES.items():
        match = re.fullmatch(rf"(?:c(?P<carbons>\d\d?)|(?P<initial>[mepbhod]))(?:{family.spellings})", text)
        if match:
            carbons = int(match["carbons"]) if match["carbons"] else _CARBONS_BY_INITIAL[match["initial"]]
            return _Cation(carbons, name)
    return None


def _full_cation(text: str) -> _Cation | None:
    """Return the cation for a name such as "1-butyl-3-methylimidazolium", if all its alkyls are on nitrogen."""
    name = re.sub(f"{_RING_LOCANTS}|{_NORMAL_PREFIX}", "", text).replace("1,3-dimethyl", "1-methyl-3-methyl")
    match = _FULL_CATION.fullmatch(name)
    if match is None:
        return None
    alkyls = [alkyl for alkyl in match.group("alkyl1", "alkyl2") if alkyl]
    if not all(alkyl in _ALKYLS for alkyl in alkyls):
        return None
    chain_lengths = sorted(_ALKYLS.index(alkyl) + 1 for alkyl in alkyls)
    positions = {position for position in match.group("position1", "position2") if position}
    is_alkyl_and_methyl = len(chain_lengths) == 2 and chain_lengths[0] == 1

    if match["ring"] == "imidazolium" and is_alkyl_and_methyl and positions == {"1", "3"}:
        return _Cation(chain_lengths[1], "mim")
    if match["ring"] == "pyrrolidinium" and is_alkyl_and_methyl and "3" not in positions:
        return _Cation(chain_lengths[1], "mpyr")
    if match["ring"] == "pyridinium" and len(chain_lengths) == 1 and "3" not in positions:
        return _Cation(chain_lengths[0], "py")
    return None
