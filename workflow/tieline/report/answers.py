"""The first screen: how the models compare, which to use for oils, biodiesel and ethanol, and what to measure next."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np

from tieline import DEFAULT_MODEL
from tieline.compounds.materials import Material
from tieline.data.kinds import KindSpec
from tieline.data.limits import MIN_PAPERS
from tieline.data.search import component_key
from tieline.data.storage import materials_of
from tieline.data.tables import ERRORS, REFITS
from tieline.diagnostics import collected
from tieline.equilibrium.ensemble import members
from tieline.errors import NotCovered
from tieline.figures import Grid, Link
from tieline.interface.mixture import Mixture
from tieline.lazy import pc, pd
from tieline.report.overview import KEYS, Overview
from tieline.scoring import advice, pooling

_ETHANOL = "LFQSCWFLJHTTHZ"
_PROCESS_K = 323.15
_MOST_PAIRS, _MOST_CANDIDATES = 15, 300


def _has(test: Callable[[Material], bool]) -> Callable[[Sequence[Material]], bool]:
    return lambda materials: any(map(test, materials))


_OILS = _has(lambda one: {"fatty", "acylglycerol"} <= one.classes)
_BIODIESEL = _has(lambda one: {"fatty", "ester"} <= one.classes and "acylglycerol" not in one.classes)
_FATTY = _has(lambda one: "fatty" in one.classes)


def _is_of_ethanol(materials: Sequence[Material]) -> bool:
    """Ethanol with what distilling, drying and blending it bring: water, other alcohols and hydrocarbons."""
    partners = all(
        one.compound
        and (one.classes & {"water", "alcohol"} or not one.compound.matches("[!#6]"))
        and "ionic" not in one.classes
        for one in materials
    )
    return partners and any(one.identity == _ETHANOL for one in materials)


FAMILIES = {"Oils": _OILS, "Biodiesel": _BIODIESEL, "Ethanol": _is_of_ethanol}


class Answer(NamedTuple):
    kind: KindSpec
    model: str  # empty without enough papers
    split: str
    value: float
    n_papers: int


def _predictions(overview: Overview, kind: KindSpec) -> pd.DataFrame:
    where = (pc.field("kind") == kind.name) & (pc.field("metric") == kind.metrics[0].name)
    errors = overview.results.read(ERRORS, where & (pc.field("split") != "fit"))
    # Each category has a refit of its own under one name, which no user could load for a mixture of another.
    return errors[
        ~errors["model"].isin(
            set(overview.refits["model"][overview.refits["kind"] == kind.name]) - {f"{DEFAULT_MODEL}-refit"}
        )
    ]


def answers(overview: Overview) -> dict[str, list[Answer]]:
    """For each family of mixtures and each kind that it has, the winner of the pairwise ranking on just those."""
    found: dict[str, list[Answer]] = {family: [] for family in FAMILIES}
    systems, mixtures = overview.systems, {text: materials_of(text) for text in overview.systems["materials"].unique()}
    inside = {
        family: systems["materials"].isin([text for text, own in mixtures.items() if test(own)])
        for family, test in FAMILIES.items()
    }
    for kind in (kind for kind in overview.kinds.values() if kind.of_activity_models):
        errors = _predictions(overview, kind)
        for family, rows in inside.items():
            if len(own := errors.merge(systems[rows][KEYS]).assign(category=family, fatty=False)):
                ranked = advice.advice(
                    pooling.scores(own, 0), pooling.ranking(own), REFITS.frame(), {kind.name: kind.metrics[0].name}
                )
                best = ranked[ranked["recommended"] & (ranked["n_papers"] >= MIN_PAPERS)].to_dict("records")
                facts: Any = (
                    [best[0][key] for key in ("model", "split", "value", "n_papers")]
                    if best
                    else ("", "", np.nan, own["paper_id"].nunique())
                )
                found[family].append(Answer(kind, *facts))
    return found


def comparison(overview: Overview, kind: KindSpec) -> dict[str, Any]:
    """The error of each model that covers enough, on the systems that all of those cover."""
    errors = _predictions(overview, kind)
    covered = errors.groupby("model")["n_points"].sum()
    models = covered.index[covered >= advice.MIN_COVERAGE * covered.max()]
    errors = errors[errors["model"].isin(models)]
    common = errors[errors.groupby(["paper", "system", "n_points"])["model"].transform("nunique") == len(models)]
    bars = sorted((pooling.pooled(own), str(model), own["split"].iloc[0]) for model, own in common.groupby("model"))
    return {"bars": bars, "n_papers": common["paper_id"].nunique(), "n_systems": len(common) // max(len(models), 1)}


def _uncertainty(pair: Sequence[Material]) -> float:
    """The half-width of the default model's 90 % interval in ln gamma at infinite dilution, on average."""
    with suppress(NotCovered), collected():
        batch = members([Mixture(pair, DEFAULT_MODEL).ensemble("lle")], [0], np.array([_PROCESS_K]))
        ln_gamma = batch.ln_gamma(np.tile(np.eye(2)[::-1], (len(batch), 1, 1))).diagonal(axis1=1, axis2=2)
        return float(np.diff(np.percentile(ln_gamma, [5, 95], axis=0), axis=0).mean() / 2)
    return np.nan


def _pairs(overview: Overview) -> Iterator[tuple[tuple[Material, Material], int, int]]:
    """Those in most fatty and biofuel mixtures: with the number of those, and of the papers on the pair alone."""
    mixtures, papers, pairs = defaultdict(set), defaultdict(set), {}
    activity_kinds = [name for name, kind in overview.kinds.items() if kind.of_activity_models]
    systems = overview.systems[overview.systems["kind"].isin(activity_kinds)]
    for paper, text in systems[["paper", "materials"]].drop_duplicates().itertuples(index=False):
        materials = sorted(materials_of(text), key=component_key)
        keys = tuple(map(component_key, materials))
        papers[keys].add(overview.id_of(paper))
        if _FATTY(materials) or _is_of_ethanol(materials):
            # An oil's pairs are those of its main compound, which is what one would measure.
            mains = {one.main_compound.skeleton: _main_of(one) for one in materials if one.parts}
            for pair in combinations(sorted(mains.values(), key=component_key), 2):
                mixtures[key := tuple(map(component_key, pair))].add(keys)
                pairs[key] = pair
    for key in sorted(mixtures, key=lambda key: (-len(mixtures[key]), key))[:_MOST_CANDIDATES]:
        yield pairs[key], len(mixtures[key]), len(papers[key])


def _main_of(material: Material) -> Material:
    part = max(material.parts, key=lambda one: one.mole_fraction)
    return (
        material
        if material.compound
        else Material(part.name, part.compound.molar_mass, (replace(part, mole_fraction=1.0),))
    )


def to_measure(overview: Overview, names: dict[str, str]) -> Grid:
    """By a pair's uncertainty, times the mixtures that have it, times the share that one more paper would be of all."""
    rows = []
    for pair, n_mixtures, n_papers in _pairs(overview):
        if np.isfinite(width := _uncertainty(pair)):
            text = " + ".join(names.get(component_key(one), one.name) for one in pair)
            rows.append((Link(text, "#search?" + urlencode({"text": text})), width, n_mixtures, n_papers))
    rows.sort(key=lambda row: -row[1] * row[2] / (1 + row[3]))
    return Grid(
        ("pair", "uncertainty of ln γ∞, ±", "mixtures that have it", "papers on the binary"), rows[:_MOST_PAIRS]
    )
