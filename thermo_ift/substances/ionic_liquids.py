"""The many spellings of an ionic liquid, reduced to one such as [C4mim][NTf2]."""

import re
from typing import NamedTuple

_ALKYLS = [
    "methyl", "ethyl", "propyl", "butyl", "pentyl", "hexyl", "heptyl", "octyl", "nonyl", "decyl", "undecyl",
    "dodecyl", "tridecyl", "tetradecyl", "pentadecyl", "hexadecyl",
]  # fmt: skip
_LETTERS = {"m": 1, "e": 2, "p": 3, "b": 4, "h": 6, "o": 8, "d": 10}
# Each family's short name, what follows the alkyl chain in its SMILES, and its other short names.
_CATIONS = {
    "mim": ("n1cc[n+](C)c1", "mim c1im"),
    "py": ("[n+]1ccccc1", "py"),
    "mpyr": ("[N+]1(C)CCCC1", "mpyr mpyrr c1pyr c1pyrr"),
}
# Each anion's short name, its SMILES, and a pattern for its other names, in lower case without punctuation.
_ANIONS = {
    "NTf2": (
        "[N-](S(=O)(=O)C(F)(F)F)S(=O)(=O)C(F)(F)F",
        "tf2n|tfsi|tfsa|bti|bistrifluo?rometh(yl|ane)sul(f|ph)onyl[ai]mide"
        "|111trifluorontrifluoromethylsulfonylmethanesulfonamid(e|ate)",
    ),
    "BF4": ("F[B-](F)(F)F", "tetrafluoroborate"),
    "PF6": ("F[P-](F)(F)(F)(F)F", "hexafluorophosphate"),
    "OTf": ("C(F)(F)(F)S(=O)(=O)[O-]", "tfo|cf3so3|triflate|trifluoromethanesul(f|ph)onate"),
    "DCA": ("N#C[N-]C#N", "ncn2|dicyanamide"),
    "SCN": ("N#C[S-]", "thiocyanate"),
    "OAc": ("CC(=O)[O-]", "ac|ch3coo|acetate"),
    "Lac": ("CC(O)C(=O)[O-]", "(l|dl)?lactate|s?2hydroxypropanoate"),
    "MeSO4": ("COS(=O)(=O)[O-]", "ch3so4|c1so4|methylsul(f|ph)ate"),
    "EtSO4": ("CCOS(=O)(=O)[O-]", "c2so4|eso4|ethylsul(f|ph)ate"),
    "MeSO3": ("CS(=O)(=O)[O-]", "oms|ch3so3|methanesul(f|ph)onate"),
    "DMP": ("COP(=O)(OC)[O-]", "me2po4|dimethylphosphate"),
    "DEP": ("CCOP(=O)(OCC)[O-]", "et2po4|diethylphosphate"),
    "NO3": ("[O-][N+](=O)[O-]", "nitrate"),
    "Cl": ("[Cl-]", "chloride"),
    "Br": ("[Br-]", "bromide"),
    "I": ("[I-]", "iodide"),
}


class IonicLiquid(NamedTuple):
    name: str
    smiles: str


def ionic_liquid(text: str) -> IonicLiquid | None:
    """Methylimidazolium, pyridinium and methylpyrrolidinium salts of the common anions; otherwise None."""
    lowered = text.strip().lower()
    if short := re.fullmatch(r"\[(\w+)\]\s*\[?([\w()]+)\]?", lowered):
        cation, anion = _short_cation(short[1]), short[2]
    elif full := re.fullmatch(r"(\S+ium) (.+)", lowered):
        cation, anion = _full_cation(full[1]), full[2]
    else:
        return None
    if cation is None or (name := anion_named(anion)) not in _ANIONS:
        return None
    carbons, family = cation
    return IonicLiquid(f"[C{carbons}{family}][{name}]", f"{'C' * carbons}{_CATIONS[family][0]}.{_ANIONS[name][0]}")


def loose_key(text: str) -> str:
    """Equal for the spellings of one ionic liquid of any family, as far as they differ in punctuation and anion."""
    if known := ionic_liquid(text):
        return known.name
    cation, _, anion = re.sub(r"-?1h-|-[13]-(?=ium)", "", text.strip().lower()).partition(" ")
    return re.sub(r"[\W_]", "", cation) + " " + anion_named(anion)


def anion_named(text: str) -> str:
    """Its short name if it has one, else its letters."""
    letters = re.sub(r"[\W_]", "", text.lower())
    return next(
        (name for name, (_, others) in _ANIONS.items() if re.fullmatch(f"{name.lower()}|{others}", letters)), letters
    )


def _short_cation(text: str) -> tuple[int, str] | None:
    for family, (_, spellings) in _CATIONS.items():
        if match := re.fullmatch(rf"(?:c(\d\d?)|([mepbhod]))(?:{spellings.replace(' ', '|')})", text):
            return (int(match[1]) if match[1] else _LETTERS[match[2]]), family
    return None


def _full_cation(text: str) -> tuple[int, str] | None:
    name = re.sub(r"-?1h-|-[13]-(?=ium)|(?<=-)n-(?=[a-z]+yl)", "", text).replace("1,3-dimethyl", "1-methyl-3-methyl")
    match = re.fullmatch(r"([13n])-([a-z]+?yl)(?:-([13n])-([a-z]+?yl))?-?(imidazolium|pyridinium|pyrrolidinium)", name)
    if not match or not {match[2], match[4] or "methyl"} <= set(_ALKYLS):
        return None
    chains = sorted(_ALKYLS.index(alkyl) + 1 for alkyl in (match[2], match[4]) if alkyl)
    places = {match[1], match[3]} - {None}
    if match[5] == "pyridinium":
        return (chains[0], "py") if len(chains) == 1 and "3" not in places else None
    on_nitrogen = places == {"1", "3"} if match[5] == "imidazolium" else "3" not in places
    family = "mim" if match[5] == "imidazolium" else "mpyr"
    return (chains[1], family) if len(chains) == 2 and chains[0] == 1 and on_nitrogen else None
