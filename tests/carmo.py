"""The data that the checks of do Carmo (2014) use, and its liquid-liquid comparison."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import tieline
from tests.support import CORPUS, REFERENCE, read
from tieline.compounds.chains import chain_of
from tieline.data.records import Paper, block, normalised
from tieline.data.validation import validate
from tieline.kinds.lle import prediction as lle
from tieline.kinds.lle.tables import PREDICTIONS
from tieline.properties.fuels import published_definition

LLE_MODELS = {
    "NRTL": "nrtl-carmo2014",
    "UNIQUAC": "uniquac-carmo2014",
    "ASOG": "asog-carmo2014",
    "UNIFAC": "unifac-carmo2014",
    "UNIFAC_LLE": "unifac-lle-carmo2014",
    "Dortmund": "dortmund-carmo2014",
}
# The corpus's papers for which the thesis has the fuel's profile.
LLE_PAPERS = ("zhou2006", "liu2008", "machado2011", "machado2012", "mesquita2011", "mesquita2012a", "oliveira2011")


@cache
def table(name):
    folder = CORPUS / "ester-extracts" if name.startswith("external") else REFERENCE / "biodiesel"
    return pd.read_csv(folder / f"{name}.csv")


def chain(name):
    return chain_of(tieline.material(name).compound)


def systems_of(rows, kind="density"):
    """Rows of an external table, as the workflow would hold them."""
    blocks = []
    for (doi, name), own in rows[rows.compound.str[0] != "F"].groupby(["doi", "compound"]):
        value = own.rho_kg_per_m3 if kind == "density" else own.eta_mPa_s / 1e3
        columns = {"T_K": own.T_K, "P_Pa": 1e3 * own.P_kPa, "value": value, "first": 1.0}
        blocks.append((0, "", block(Paper(doi, doi), "", kind, [tieline.material(name)], "mole", own.index, **columns)))
    return validate(blocks)[0]


def pratas():
    rows = table("external_density")
    return rows[rows.thesis_citation.str.startswith("Pratas", na=False)]


def aard(calculated, measured):
    return 100 * np.abs(np.asarray(calculated) / np.asarray(measured) - 1).mean()


def external_rmsd(ester, label):
    """In mole percent, on the archive's tie lines of a pure ester with its midpoints as feeds."""
    rows = table("external_tie_lines").query("ester == @ester")
    measured = rows.filter(like="x_").to_numpy().reshape(-1, 2, 3)
    names = ["methyl oleate" if label in ("NRTL", "UNIQUAC") else ester, rows.alcohol.iloc[0], "glycerol"]
    split = tieline.mixture(names, LLE_MODELS[label]).flash(normalised(measured.mean(axis=1)), rows.T_K.to_numpy())
    assert (split.n_phases == 2).all()
    phases = split.x[:, :2]
    ester_first = np.where(phases[:, :1, :1] > phases[:, 1:, :1], phases, phases[:, ::-1])
    return 100 * np.sqrt(((ester_first - measured) ** 2).mean())


def _with_fuel(system, fuel):
    other = replace(system, materials=(fuel, *system.materials[1:]))
    moles = {phase: getattr(system, f"w_{phase}") / other.molar_mass for phase in ("I", "II", "feed")}
    return replace(other, **{f"x_{phase}": n / n.sum(axis=1, keepdims=True) for phase, n in moles.items()})


def lle_comparison():
    """For each fuel, model and form of the fuel: the summed squares of the errors in mole percent."""
    found = []
    for system in read(*(CORPUS / "oils-biodiesel" / paper for paper in LLE_PAPERS))[0]:
        name = f"{system.names[0].split()[0]}-{system.paper.name.removesuffix('a')}"
        profile = published_definition(f"carmo2014-{name}")
        forms = {"profile": profile | {"expand": True}, "pseudocomponent": profile}
        for label, model in LLE_MODELS.items():
            by_component = label in ("NRTL", "UNIQUAC")
            for form, definition in ({"pseudocomponent": "methyl oleate"} if by_component else forms).items():
                own = _with_fuel(system, tieline.material(definition))
                rows = lle.predict(tieline.load_model(model), [own], feed="thesis")[PREDICTIONS]
                if rows.status.iloc[0] != "not_covered":
                    moles = (
                        np.stack([rows[f"w_{p}_calc"].to_numpy().reshape(-1, 3) for p in ("I", "II")]) / own.molar_mass
                    )
                    error = 100 * (moles / moles.sum(axis=2, keepdims=True) - [own.x_I, own.x_II])
                    unsplit = (rows.status != "split").sum() // 3
                    found.append((name, system.names[1], label, form, len(own), (error**2).sum() / 6, unsplit))
                    if form == "profile":
                        # The fuel's error shared out over its esters, each of which then counts as a component.
                        shares = np.array([part.mole_fraction for part in own.materials[0].parts])
                        squares = ((error**2) * [shares @ shares, 1, 1]).sum() / (2 * (len(shares) + 2))
                        found.append((name, system.names[1], label, "esters counted", len(own), squares, 0))
    return pd.DataFrame(found, columns=["fuel", "alcohol", "model", "form", "n", "squares", "not_split"])


def lle_of_thesis(fuels):
    """The same for the thesis's own figures on those fuels, each of which is the RMSD of one temperature."""
    rows = table("lle_systems_rmsd").assign(fuel=lambda t: t.biodiesel.str.lower().str.replace("_", "-"))
    rows = rows[rows.fuel.isin(fuels)].rename(columns={"n_tie_lines": "n"})
    parts = [rows.assign(model=label, squares=rows.n * rows[f"rmsd_{label}_pct"] ** 2) for label in LLE_MODELS]
    return pd.concat(parts).dropna(subset="squares").assign(form="thesis")


def lle_rmsd(rows, by):
    sums = rows.groupby([*by, "form", "model"])[["squares", "n"]].sum()
    return np.sqrt(sums.squares / sums.n).unstack("model")[list(LLE_MODELS)]
