"""The tables of a results section."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from tieline.analysis.fits import PaperFit
from tieline.data.records import System
from tieline.fitting.covariance import covariance
from tieline.fitting.engine import FitResult
from tieline.fitting.resemblance import HELD_TO
from tieline.kinds.article import Article, Given
from tieline.lazy import pd
from tieline.models.model import Model
from tieline.quality.finding import Finding, listed
from tieline.report.printing import printed_name
from tieline.scoring.pooling import pooled
from tieline.typesetting import Column, Sheet, Symbol

_EQUATIONS = {
    "nrtl": "*τ*_{ij} = (*a*_{ij} + *b*_{ij}*T*)/*T*",
    "uniquac": "*τ*_{ij} = exp(−(*a*_{ij} + *b*_{ij}*T*)/*T*)",
    "wilson": "Λ_{ij} = exp(−(*a*_{ij} + *b*_{ij}*T*)/*T*)",
}
_TESTS = {
    "point": "point test",
    "herington": "Herington",
    "hand": "Hand",
    "othmer_tobias": "Othmer-Tobias",
    "distance": "feed on its tie line",
    "closure": "sums to 1",
}
_MOST_CORRELATED, _STRONG = 12, 0.9  # more variables are listed by their strong correlations


def components(systems: Sequence[System], fits: Sequence[PaperFit]) -> Sheet:
    materials = list(dict.fromkeys(one for system in systems for one in system.materials))
    made_of = [
        one.compound.formula
        if one.compound
        else "a typical profile"
        if one.assumed
        else ", ".join(p.name for p in one.parts)
        for one in materials
    ]
    columns = [Column("component", [one.name for one in materials]), Column("taken as", made_of)]
    columns.append(Column(Symbol("*M*/(g/mol)"), [one.molar_mass for one in materials], 2))
    for model in (fit.model for fit in fits if fit.model.family == "uniquac"):
        columns += [
            Column(Symbol(f"*{key}*"), [model.value((key, one.name)) for one in materials], 4, "UNIQUAC")
            for key in "rq"
        ]
    return Sheet("Components", columns)


def data(article: Article, given: Given) -> Sheet:
    system = given.system
    numbered = " + ".join(f"{name} ({k})" for k, name in enumerate(system.names, start=1))
    caption = f"{article.what or article.kind.spec.title} of {numbered}, in {given.basis} fractions"
    stated = ", ".join(article.uncertainties(given))
    note = Symbol(f"Standard uncertainties: {stated}.") if stated else "The table states no uncertainties."
    return Sheet(caption, article.columns(given), [note, *article.notes(given)])


def tests(verdicts: pd.DataFrame) -> Sheet:
    """The verdicts on single points are summed up for each test."""
    rows = []
    for (_, system, test), own in verdicts.groupby(["kind", "system", "test"], sort=False):
        head, points = (system, _TESTS.get(str(test), str(test).replace("_", " "))), own[own["point"].notna()]
        is_of_sets = own["verdict"][own["point"].isna()].isin(["pass", "fail"]).any()
        if len(tested := points[points["verdict"].isin(["pass", "fail"])]):
            failed, largest = tested["point"][tested["verdict"] == "fail"], tested["value"].abs().max()
            detail = f"points beyond the limit: {listed(failed)}" if len(failed) else f"all {len(tested)} points"
            verdict = "" if is_of_sets else "fail" if len(failed) else "pass"  # a set's own verdict counts
            rows.append((*head, np.nan, verdict, detail + f"; at most {largest:.2g}" * bool(largest > 1e-9)))
        for one in own[own["point"].isna()].to_dict("records"):
            rows.append((*head, one["T_K"], one["verdict"].replace("_", " "), one["detail"]))
    heads = "system", "test", Symbol("*T*/K"), "verdict", "result"
    columns = [Column(head, [row[k] for row in rows], 2) for k, head in enumerate(heads)]
    return Sheet("Tests of the data", [one for one in columns if any(map(one.shown, one.values))] or columns)


def audit(findings: Sequence[Finding], peers: Sequence[str] | None) -> Sheet:
    """`peers` are the other papers on the same mixtures; None without a workspace."""
    rows = [(one.system, one.test.replace("_", " "), f"{one.file}, row {one.row}", one.evidence) for one in findings]
    if peers is None:
        note = "No other papers were at hand; name a workspace with -d to compare with them."
    else:
        note = f"Other papers on the same mixtures: {'; '.join(peers) or 'none in the workspace'}."
    heads = "system", "doubt", "where", "evidence"
    return Sheet.of_rows("The audit", heads, rows or [("all", "none", "", "")], note)


def _estimates(group: FitResult[Model]) -> tuple[list[tuple[str, ...]], Any, Any]:
    """The coefficients that the fit moved, their covariance, and the share of each energy that the data fix."""
    variables, evaluation = group.stages[-1]
    keys = sorted({key for one in variables for key, _ in one.change}, key=lambda key: (sorted(key[1:]), key))
    change = np.array([[dict(one.change).get(key, 0.0) for one in variables] for key in keys])
    found = covariance(evaluation)
    shares = {one.owners: share for one, share in zip(variables, found.from_data, strict=True) if one.kind == "energy"}
    return keys, change @ found.matrix @ change.T, shares


def _correlations(name: str, estimates: Sequence[tuple[Any, ...]]) -> Sheet:
    """A matrix if one will do. Parameters of different groups are not correlated."""
    rows = []
    for keys, matrix, _ in (one for one in estimates if np.isfinite(one[1]).all()):
        labels = [f"{key[0]}({key[1]}, {key[2]})" for key in keys]
        r = matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
        if len(estimates) == 1 and 2 < len(keys) <= _MOST_CORRELATED:
            lower = np.where(np.tri(len(keys), dtype=bool), r, np.nan)
            columns = [Column(str(k + 1), lower[:, k], 2) for k in range(len(keys))]
            numbered = Column("", [f"{k} {label}" for k, label in enumerate(labels, start=1)])
            return Sheet(f"Correlations of the {name} parameters", [numbered, *columns])
        pairs = [
            (i, j)
            for i, j in combinations(range(len(keys)), 2)
            if abs(r[i, j]) > _STRONG or {*keys[i][1:]} == {*keys[j][1:]}
        ]
        rows += [(labels[i], labels[j], r[i, j]) for i, j in pairs]
    note = f"Those within a pair, and all others beyond ±{_STRONG}."
    return Sheet.of_rows(f"Correlations of the {name} parameters", ("parameter", "with", Symbol("*r*")), rows, note)


def parameters(fit: PaperFit) -> Iterator[Sheet]:
    """One table of the parameters, and one of their correlations."""
    model, estimates = fit.model, [_estimates(group) for group in fit.groups]
    errors = {
        key: error for keys, matrix, _ in estimates for key, error in zip(keys, np.sqrt(matrix.diagonal()), strict=True)
    }
    shares = {pair: share for *_, own in estimates for pair, share in own.items()}
    pairs = [key[1:] for key in errors if key[0] == "a" and key[1] < key[2]]
    columns = [Column(Symbol(f"*{label}*"), [pair[k] for pair in pairs]) for k, label in enumerate("ij")]
    for name, unit, decimals in ("a", "/K", 2), ("b", "", 5):
        for order, step in ("ij", 1), ("ji", -1):
            if any((keys := [(name, *pair[::step]) for pair in pairs])[k] in errors for k in range(len(pairs))):
                values = [model.value(key) if key in errors else np.nan for key in keys]
                columns.append(Column(Symbol(f"*{name}*_{{{order}}}{unit}"), values, decimals))
                columns.append(Column("s.e.", [errors.get(key, np.nan) for key in keys], digits=2))
    if model.family == "nrtl":
        columns.append(Column(Symbol("*α*_{ij}"), [model.value(("alpha", *pair)) for pair in pairs], 2))
    columns.append(Column("from the data, %", [50 * (shares[pair] + shares[pair[::-1]]) for pair in pairs], 0))
    notes = [
        Symbol(f"{_EQUATIONS[model.family]}. s.e. is the standard error, which is empty if the points are too few."),
        "The last column is the share of the pair's energies that the data fix; "
        f"the rest is held to {HELD_TO} or by the penalty.",
        *(f"Fault of the Gibbs surface: {fault}." for fault in model.fit.faults),
    ]
    yield Sheet(f"{printed_name(model.name)} parameters", columns, notes)
    if (correlations := _correlations(printed_name(model.name), estimates)).rows:
        yield correlations


def deviations(
    articles: Mapping[str, Article], errors: pd.DataFrame, fitted: Sequence[str], others: Sequence[str]
) -> Sheet:
    """`others` are the models that were not fitted here. A measure in which every model has 0 gets no row."""
    heads, values = [], []
    for kind, article in articles.items():
        own = errors[errors["kind"] == kind]
        systems = [(one.name, own[own["system"] == one.name]) for one in article.kind.systems]
        for name, rows in systems + [(f"all {article.kind.spec.points}", own)] * (own["system"].nunique() > 1):
            for metric in article.metrics:
                by_model = {model: pooled(one) for model, one in rows[rows["metric"] == metric.name].groupby("model")}
                counts = rows[rows["metric"] == metric.name].groupby("model")["system"].nunique()
                if any(by_model.values()):  # a pooled figure is shown only if it covers every system
                    heads.append((name, metric.label))
                    values.append({model: one for model, one in by_model.items() if counts[model] == counts.max()})
    columns = [Column(head, [row[k] for row in heads]) for k, head in enumerate(("system", "deviation"))]
    for group, models in ("fitted", fitted), ("predicted", others):
        columns += [
            Column(printed_name(model), [row.get(model, np.nan) for row in values], None, group) for model in models
        ]
    notes = ["A cell is empty where the model does not cover the system."]
    for model in sorted(set(errors["model"][errors["split"] == "fit"]) & set(others)):
        notes.append(
            f"This paper is among the data that {printed_name(model)} was fitted to, so that is no prediction."
        )
    return Sheet("Deviations of the models from the data", columns, notes)
