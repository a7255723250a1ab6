"""ASOG's RMSD beside that of Dantas (2018), for each of its mixtures that the oil corpus holds"""

import re
import unicodedata

import numpy as np
import pandas as pd

import tieline
from tests.benchmarks._timing import has_corpus, report
from tests.support import CORPUS, REFERENCE, read
from tieline.kinds.lle.prediction import predict
from tieline.kinds.lle.tables import PREDICTIONS


def paper_key(name):
    """Without the letter after the year, which the two sources assign differently."""
    return re.sub(r"[^a-z0-9]|(?<=\d)[a-z]$", "", unicodedata.normalize("NFD", name).lower())


def component_key(name):
    """The sources order and qualify a fuel's name differently, and do not always agree on its alcohol."""
    extra = r"\(.*?\)|\b(m?ethyl(?= biodiesel)|waste|curcas|crude|refined|pretreated)\b"
    return " ".join(re.sub(extra, "", name.lower()).split())


def our_lines():
    systems = read(CORPUS / "oils-biodiesel")[0]
    rows = pd.concat(
        predict(tieline.load_model(name), systems, "thesis")[PREDICTIONS] for name in ("asog", "asog-dantas2018")
    )
    # The thesis files a paper's dry tie lines as a mixture of their own.
    rows = rows[(rows["component"] != "water") | (rows["w_I"] + rows["w_II"] > 0)]
    rows["squares"] = ((rows["w_I"] - rows["w_I_calc"]) ** 2 + (rows["w_II"] - rows["w_II_calc"]) ** 2) / 2
    lines = rows.groupby(["model", "paper", "system", "tie_line", "T_K"], as_index=False)
    return lines.agg(squares=("squares", "mean"), key=("component", lambda names: frozenset(map(component_key, names))))


def comparison():
    lines, found = our_lines(), []
    lines["paper_key"] = lines["paper"].map(paper_key)
    thesis = pd.read_csv(REFERENCE / "lle/mixtures.csv", dtype={"T_K": str})
    thesis = thesis[~thesis["T_K"].str.contains(";", na=True)].dropna(subset="rmsd_base_pct")
    # A mixture that the thesis lists twice, for two grades of one oil, is pooled.
    for (paper, components, temperature), printed in thesis.groupby(["paper_id", "components", "T_K"]):
        key = frozenset(map(component_key, components.split(" + ")))
        own = lines[(lines["paper_key"] == paper_key(paper)) & (lines["key"] == key)]
        if len(own := own[(own["T_K"] - float(temperature)).abs() < 0.3]):
            ours = 100 * own.groupby("model")["squares"].mean() ** 0.5
            n = printed["n_tie_lines"]
            base, refit = (np.sqrt(np.average(printed[f"rmsd_{one}_pct"] ** 2, weights=n)) for one in ("base", "refit"))
            counts, refits = (len(own) // 2, n.sum()), (ours["asog-dantas2018"] if refit == refit else np.nan, refit)
            found.append((paper, components, float(temperature), *counts, ours["asog"], base, *refits))
    return pd.DataFrame(
        found, columns=["paper", "mixture", "T", "n", "n_thesis", "base", "base_thesis", "refit", "refit_thesis"]
    )


def main():
    if not has_corpus():
        return
    table = comparison()
    for row in table.itertuples():
        refit = f"{row.refit:.2f} ({row.refit_thesis:.2f})" if row.refit == row.refit else ""
        counts, base = f"{row.n} ({row.n_thesis})", f"{row.base:.2f} ({row.base_thesis:.2f})"
        print(f"| {row.paper} | {row.mixture} | {row.T:.0f} | {counts} | {base} | {refit} |")
    gap = (table["base"] - table["base_thesis"]).abs()
    for label, rows in (("all", table["n"] > 0), ("with all their tie lines", table["n"] == table["n_thesis"])):
        report(f"median difference in {rows.sum()} mixtures, {label}", gap[rows].median(), "%")
