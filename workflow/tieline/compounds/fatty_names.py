"""Fatty acids, their esters and acylglycerols, built from their names by rule."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise


@dataclass(frozen=True)
class Acyl:
    """An unbranched acyl chain. Positions count from the carbonyl carbon."""

    carbons: int
    double_bonds: tuple[int, ...] = ()
    hydroxyl: int | None = None
    trans: bool = False

    @property
    def shorthand(self) -> str:
        return f"C{self.carbons}:{len(self.double_bonds)}{'t' * self.trans}{'-OH' * bool(self.hydroxyl)}"

    @property
    def smiles(self) -> str:
        """From the carbonyl carbon outwards, to be written after an oxygen."""
        text, direction = "C(=O)", "/"
        for carbon in range(2, self.carbons + 1):
            if carbon - 1 in self.double_bonds:
                text += "="
            elif carbon - 2 in self.double_bonds:
                direction = direction if self.trans else {"/": "\\", "\\": "/"}[direction]
                text += direction
            elif carbon in self.double_bonds:
                text += direction
            # Natural ricinoleic acid is 12R; its hydrogenated form is left without a configuration.
            text += "C" if carbon != self.hydroxyl else "[C@H](O)" if self.double_bonds else "C(O)"
        return text


# The stem of the acid's name: ole-ic acid, ole-ate, tri-ole-in, ole-oyl.
_TRIVIAL = {
    "acet": Acyl(2),
    "propion": Acyl(3),
    "butyr": Acyl(4),
    "valer": Acyl(5),
    "capro": Acyl(6),
    "enanth": Acyl(7),
    "capryl": Acyl(8),
    "pelargon": Acyl(9),
    "capr": Acyl(10),
    "laur": Acyl(12),
    "myrist": Acyl(14),
    "myristole": Acyl(14, (9,)),
    "palmit": Acyl(16),
    "palmitole": Acyl(16, (9,)),
    "margar": Acyl(17),
    "stear": Acyl(18),
    "hydroxystear": Acyl(18, hydroxyl=12),
    "ole": Acyl(18, (9,)),
    "elaid": Acyl(18, (9,), trans=True),
    "petroselin": Acyl(18, (6,)),
    "vaccen": Acyl(18, (11,), trans=True),
    "ricinole": Acyl(18, (9,), hydroxyl=12),
    "densipol": Acyl(18, (9, 15), hydroxyl=12),
    "linole": Acyl(18, (9, 12)),
    "linolen": Acyl(18, (9, 12, 15)),
    "stearidon": Acyl(18, (6, 9, 12, 15)),
    "arachid": Acyl(20),
    "gondo": Acyl(20, (11,)),
    "gadole": Acyl(20, (9,)),
    "arachidon": Acyl(20, (5, 8, 11, 14)),
    "eicosapentaeno": Acyl(20, (5, 8, 11, 14, 17)),
    "behen": Acyl(22),
    "eruc": Acyl(22, (13,)),
    "docosahexaeno": Acyl(22, (4, 7, 10, 13, 16, 19)),
    "lignocer": Acyl(24),
    "nervon": Acyl(24, (15,)),
    "cerot": Acyl(26),
}
_TRANS_ISOMERS = {"myristelaid": "myristole", "palmitelaid": "palmitole", "petroselaid": "petroselin"}
_TRANS_ISOMERS |= {"ricinelaid": "ricinole", "linolelaid": "linole", "brassid": "eruc"}
_TRIVIAL |= {stem: replace(_TRIVIAL[cis], trans=True) for stem, cis in _TRANS_ISOMERS.items()}
_ALKANES = (
    "but pent hex hept oct non dec undec dodec tridec tetradec pentadec hexadec heptadec octadec nonadec eicos "
    "heneicos docos tricos tetracos pentacos hexacos"
)
_SYSTEMATIC = {f"{stem}ano": Acyl(carbons) for carbons, stem in enumerate(_ALKANES.split(), start=4)}
_STEMS = _TRIVIAL | _SYSTEMATIC | {"icosano": Acyl(20), "12-hydroxystear": _TRIVIAL["hydroxystear"]}
_STEMS |= {"cis-vaccen": Acyl(18, (11,)), "trans-vaccen": _TRIVIAL["vaccen"]}
_STEMS |= {"alpha-linolen": _TRIVIAL["linolen"], "gamma-linolen": Acyl(18, (6, 9, 12))}
_STEMS |= {"dihomo-gamma-linolen": Acyl(20, (8, 11, 14))}
_TIMES = "", "di", "tri", "tetra", "penta", "hexa"
_UNSATURATED = re.compile(
    rf"(?:(?P<before>\d[\d,]*)-)?(?P<chain>{'|'.join(_ALKANES.split())}|icos)a?"
    rf"(?:-(?P<after>[\d,]+)-)?(?P<n>{'|'.join(_TIMES)})en"
)
_GEOMETRY = re.compile(r"\((?:all-)?(?:\d*[ez],? ?)+\)-?|\(?\b(?:all-)?(?:(?:cis|trans|[ez])\b,?)+\)?-?")
# One letter an acyl in names such as POP. C is left out: authors use it for both capric and caprylic.
_LETTERS = {"La": "laur", "Ln": "linolen", "Po": "palmitole", "St": "stear", "M": "myrist", "P": "palmit"}
_LETTERS |= {"S": "stear", "O": "ole", "L": "linole", "A": "arachid", "B": "behen", "R": "ricinole"}
# These spell a triacylglycerol, but far more often stand for something else, as ALA does for linolenic acid.
_OTHER_MEANING = {"ALA", "ARA", "AMP", "BPA", "MMA", "PMA", "PAA", "ABS", "LAS"}
_ALKYLS = {"methyl": "C", "ethyl": "CC", "propyl": "CCC", "isopropyl": "CC(C)", "butyl": "CCCC"}
_ALKYLS |= {"isobutyl": "CC(C)C", "pentyl": "CCCCC", "hexyl": "CCCCCC", "octyl": "CCCCCCCC"}
_ALKYL_CODES = {"me": "methyl", "fame": "methyl", "ee": "ethyl", "faee": "ethyl", "pe": "propyl", "be": "butyl"}
_GLYCEROLS = {"mono": "OCC(O)CO{0}", "di": "C(O{0})C(O)CO{0}", "tri": "C(O{0})C(O{0})CO{0}"}
_GLYCEROLS |= {"1-mono": _GLYCEROLS["mono"], "1,3-di": _GLYCEROLS["di"]}
_GLYCEROLS |= {"2-mono": "OCC(O{0})CO", "1,2-di": "OCC(O{0})CO{0}"}
_GLYCERYL = r"(?:glycer[yo]l|1,2,3-propanetri[yo]l)"
_GLYCEROL_CODES = {"mag": "mono", "dag": "di", "tag": "tri"}
_SHORTHAND = r"c ?(\d{1,2}):(\d)(?: ?(cis|trans|[ct]))?([ ,-]*oh)?"
# As standards are labelled: C18:1n9c. Or with positions from the carbonyl: C18:2 Δ9,12 and C18:2 (9c,12c).
_OMEGA = r"c ?(\d{1,2}):(\d)[ ,]*(?:(cis|trans|[ct]) ?)?\(?(?:[nwω]|omega)[- ]?(\d{1,2})\)?[ ,]*(cis|trans|[ct]{1,3})?"
_DELTA = r"c ?(\d{1,2}):([1-6])(?=[^\d].*\d)((?:[ \dδ∆,()-]|delta|cis|trans|[ctez])+)"


def shorthand_acyl(text: str) -> Acyl | None:
    """C18:2, C18:1t or C18:1-OH as the commonest isomer; without one, methylene-interrupted from omega-6 or -3."""
    if labelled := re.fullmatch(_OMEGA, text.casefold()):
        (carbons, n_double, omega), geometry = map(int, labelled.group(1, 2, 4)), labelled[3] or labelled[5] or "c"
        positions = tuple(range(carbons - omega - 3 * (n_double - 1), carbons - omega + 1, 3))
        is_sound = positions and omega and positions[0] > 2 and not {"c", "t"} <= set(geometry)
        return Acyl(carbons, positions, trans=geometry[0] == "t") if is_sound else None
    if labelled := re.fullmatch(_DELTA, text.casefold()):
        stated = re.sub(r"(?<![a-z])t(?![a-z])", "trans", labelled[3].replace("delta", ""))
        chain = next((stem[:-3] for stem, acyl in _SYSTEMATIC.items() if acyl.carbons == int(labelled[1])), "")
        marks = re.findall(r"\d+|cis|trans|[ez]", re.sub(r"(?<![a-z])c(?![a-z])", "cis", stated))
        marks += ["cis"] * all(map(str.isdigit, marks))
        return _unsaturated(f"({','.join(marks)})-{chain}{_TIMES[int(labelled[2]) - 1]}en")
    match = re.fullmatch(_SHORTHAND, text.casefold())
    if not match:
        return None
    carbons, n_double, hydroxyl = int(match[1]), int(match[2]), 12 if match[4] else None
    if match[3]:
        plain = shorthand_acyl(f"c{carbons}:{n_double}{match[4] or ''}")
        return replace(plain, trans=match[3].startswith("t")) if plain and n_double else None
    for acyl in _TRIVIAL.values():
        if (acyl.carbons, len(acyl.double_bonds), acyl.hydroxyl) == (carbons, n_double, hydroxyl):
            return acyl
    last = carbons - {1: 9, 2: 6}.get(n_double, 3)
    positions = tuple(range(last - 3 * (n_double - 1), last + 1, 3))
    if hydroxyl and carbons == 20 and positions == (11,):
        return Acyl(20, positions, hydroxyl=14)  # lesquerolic acid
    if carbons < 2 or hydroxyl or (positions and positions[0] < 3):
        return None
    return Acyl(carbons, positions)


def _geometry_first(name: str) -> str:
    """Libraries put it anywhere: '9-octadecenoic acid (z)-, methyl ester' has it before its chain from here on."""
    marks = _GEOMETRY.findall(name)
    plain = " ".join(_GEOMETRY.sub(" ", name).split()).replace(" ,", ",").strip(" ,-")
    if not marks or not (chain := _UNSATURATED.search(plain)):
        return name
    geometry = ",".join(re.findall(r"\d+|cis|trans|[ez]", " ".join(marks)))
    return f"{plain[: chain.start()]}({geometry})-{plain[chain.start() :]}"


def _unsaturated(stem: str) -> Acyl | None:
    """Such as (z,z)-9,12-octadecadieno or (9,z)-octadec-9-eno, if all bonds are cis or all trans."""
    found = re.fullmatch(rf"\((?P<geometry>[\w,]+)\)-{_UNSATURATED.pattern}e?o?", stem[:120])
    if not found:
        return None
    carbons, stated = _STEMS[f"{found['chain']}ano"].carbons, found["before"] or found["after"] or found["geometry"]
    positions = tuple(map(int, re.findall(r"\d+", stated)))
    trans = {word in ("e", "trans") for word in re.findall("cis|trans|[ez]", found["geometry"])}
    spaced = all(later - earlier >= 2 for earlier, later in pairwise((1, *positions, carbons)))
    if len(trans) != 1 or not spaced or len(positions) != _TIMES.index(found["n"]) + 1:
        return None
    return Acyl(carbons, positions, trans=trans.pop())


def natural_isomer(name: str) -> str:
    """For a fuel's profile, where a chain is cis unless it says otherwise, and the commonest one without locants."""
    if not (found := _UNSATURATED.search(name := name.casefold()[:200])):
        return name
    if not re.search(r"\d", name):
        acyl = shorthand_acyl(f"c{_STEMS[found['chain'] + 'ano'].carbons}:{_TIMES.index(found['n']) + 1}")
        name = f"{name[: found.start()]}{','.join(map(str, acyl.double_bonds if acyl else ()))}-{name[found.start() :]}"
    return name if _GEOMETRY.search(name) else f"cis-{name}"


def _acyl(text: str, suffix: str) -> Acyl | None:
    if not text.endswith(suffix):
        return shorthand_acyl(text)
    return _STEMS.get(text.removesuffix(suffix)) or _unsaturated(text.removesuffix(suffix))


def acyl_named(name: str) -> Acyl | None:
    """From 'oleic acid', 'oleic', 'C18:1' or '18:1'."""
    return _acyl(re.sub(r"^(fa-)?c?(?=\d+:)", "c", _plain(name).removesuffix(" acid")), "ic")


def _plain(name: str) -> str:
    name = name.casefold().strip()[:200]
    name = re.sub(r"\.?(alpha|α|gamma|γ)\.?[- ]", lambda one: "alpha-" if one[1] in ("alpha", "α") else "gamma-", name)
    return _geometry_first(name)


def fatty_smiles(name: str) -> str | None:
    """The SMILES that `name` spells, or None if no rule reads it."""
    letters = "|".join(_LETTERS)
    if name not in _OTHER_MEANING and (match := re.fullmatch(f"({letters})({letters})({letters})", name)):
        first, second, third = (_TRIVIAL[_LETTERS[letter]].smiles for letter in match.groups())
        return f"C(O{first})C(O{second})CO{third}"
    name = _plain(name)
    if acyl := _acyl(name, "ic acid") or shorthand_acyl(name.removesuffix(" acid")):
        return f"O{acyl.smiles}"
    if match := re.fullmatch(r"(?P<code>[a-z]+)[ -](?P<acyl>c.*)", name) or re.fullmatch(
        r"(?P<acyl>c.*)[ -](?P<code>[a-z]+)", name
    ):
        acyl, code = shorthand_acyl(match["acyl"]), match["code"]
        if acyl and code == "fa":
            return f"O{acyl.smiles}"
        if acyl and code in _ALKYL_CODES:
            return f"{_ALKYLS[_ALKYL_CODES[code]]}O{acyl.smiles}"
        if acyl and code in _GLYCEROL_CODES:
            return _GLYCEROLS[_GLYCEROL_CODES[code]].format(acyl.smiles)
    for alkyl, smiles in _ALKYLS.items():
        if (match := re.fullmatch(f"(?:n-)?{alkyl} ?(.+)", name)) and (acyl := _acyl(match[1], "ate")):
            return f"{smiles}O{acyl.smiles}"
        if (match := re.fullmatch(f"(.+?),? {alkyl} ester", name)) and (acyl := _acyl(match[1], "ic acid")):
            return f"{smiles}O{acyl.smiles}"
    for prefix, template in _GLYCEROLS.items():
        if (match := re.fullmatch(f"{prefix}(.+)in", name)) and (acyl := _STEMS.get(match[1])):
            return template.format(acyl.smiles)
        if (match := re.fullmatch(rf"{_GLYCERYL} {prefix}\(?(.+?)\)?", name)) and (acyl := _acyl(match[1], "ate")):
            return template.format(acyl.smiles)
    if (match := re.fullmatch(r"(?:1,2,3-)?tri\(?(.+)yl\)?glycerol", name)) and (acyl := _acyl(match[1], "")):
        return _GLYCEROLS["tri"].format(acyl.smiles)
    return None


def common_fatty_names(shortest: int = 0) -> list[str]:
    """Of the acids and their esters with at least that many carbons in the acyl, and of all acylglycerols."""
    simple = [stem for stem, acyl in _TRIVIAL.items() if acyl.carbons >= shortest]
    names = [form.format(stem) for stem in simple for form in ("{}ic acid", "methyl {}ate", "ethyl {}ate")]
    return names + [f"{number}{stem}in" for stem in _TRIVIAL for number in ("tri", "di", "mono")]
