"""Test, fit and draw one paper, and write its results section."""

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from tieline import __version__
from tieline.analysis import tables as sheets
from tieline.analysis.fits import PaperFit, fit_paper
from tieline.analysis.reading import read_paper
from tieline.analysis.thermoml import thermoml
from tieline.data.kinds import specs
from tieline.data.records import System
from tieline.data.storage import materials_of
from tieline.data.table import Tables, among, merged
from tieline.data.tables import ERRORS, FITTED, QUALITY, REFITS, SYSTEMS
from tieline.diagnostics import collected, tell
from tieline.errors import InputError
from tieline.files import atomic, write_text
from tieline.fitting.files import file_stem, finished_documents, write_parameter_file
from tieline.fitting.resemblance import HELD_TO
from tieline.kinds.article import Article, article_of
from tieline.kinds.base import ActivityKind, kind_of_data
from tieline.kinds.lle.spec import SPEC
from tieline.output import aligned, printable
from tieline.pipeline import check
from tieline.pipeline.config import Common
from tieline.report.printing import write_figures
from tieline.text import to_yaml
from tieline.typesetting import Sheet, as_html, tex_document, write_workbook

PREDICTIVE = "unifac", "dortmund", "asog", HELD_TO
_OURS = "# Written by tieline analyse: the materials that thermoml.xml holds only by name.\n"


def _refuse_to_mix(path: Path, into: Path) -> None:
    """The results hold a workbook and a ThermoML file, which would be read as data the next time."""
    folder = (path if path.is_dir() else path.parent).resolve()
    if into.resolve() == folder or (path.is_dir() and into.resolve().is_relative_to(folder)):
        raise InputError(f"{into} is within the paper's folder; write the results elsewhere")
    if into.exists() and not into.is_dir():
        raise InputError(f"{into} is a file; name a folder")
    if (described := into / "paper.yaml").exists() and not described.read_bytes().startswith(_OURS.encode()):
        raise InputError(f"{into} is a paper's folder; write the results elsewhere")


def _peers(systems: Sequence[System], workspace: Path) -> list[str]:
    wanted = {(one.kind, frozenset(material.identity for material in one.materials)) for one in systems}
    rows = SYSTEMS.read([SYSTEMS.path(workspace)], among("kind", (one.kind for one in systems))).to_dict("records")
    own = {systems[0].paper.id, systems[0].paper.name}
    return sorted(
        {
            row["citation"] or row["paper"]
            for row in rows
            if not own & {row["paper"], row["doi"]}
            and (row["kind"], frozenset(one.identity for one in materials_of(row["materials"]))) in wanted
        }
    )


def _results(article: Article, fits: Sequence[PaperFit]) -> Tables:
    """A fit is scored only on the systems that it was fitted to."""
    kind, found = article.kind, [article.kind.describe(), article.kind.check(), article.kind.check_across_papers()]
    if isinstance(kind, ActivityKind):
        found += [kind.predict(kind.load(PREDICTIVE), kind.systems), article.own_fits()]
        for fit in fits:
            if own := [one for one in kind.systems if _is_fitted(fit, one)]:
                found.append(kind.predict([fit.model], own))
    return merged(found)


def _is_fitted(fit: PaperFit, system: System) -> bool:
    return any(system in group.systems for group in fit.groups)


def _figures(
    articles: Mapping[str, Article], results: Mapping[str, Tables], fits: Sequence[PaperFit], into: Path
) -> Iterator[dict[str, str]]:
    number = 0
    for kind, article in articles.items():
        for system in article.kind.systems:
            models = [fit.model for fit in fits if _is_fitted(fit, system)]
            for figure in article.figures(system, models, results[kind]):
                path = f"figures/{(number := number + 1):02}-{file_stem(system.name).rsplit('-', 1)[0]}"
                # A journal wants the title in the caption.
                files = into / f"{path}.svg", into / f"{path}.pdf"
                write_figures([replace(figure, title="")], [one.name for one in models], *files)
                svg = b64encode(files[0].read_bytes()).decode()
                yield {"path": path, "caption": f"{system.name}: {figure.title}", "svg": svg}


def _parameter_files(fits: Sequence[PaperFit], results: Mapping[str, Tables], into: Path) -> list[str]:
    documents: dict[str, Any] = {f"{fit.model.name}.yaml": fit.model.document for fit in fits}
    for own in (one for one in results.values() if FITTED in one):
        documents |= {path.split("/", 2)[-1]: one for path, one in finished_documents(own | {REFITS: REFITS.frame()})}
    for name, document in documents.items():
        write_parameter_file(into / "parameters" / name, document)
    return [f"parameters/{name}" for name in documents]


def _page(**content: Any) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["typeset"] = lambda text: Markup(as_html(text))
    template = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    return template.render(version=__version__, **content)


def _summary(sheet: Sheet) -> str:
    return "\n".join([aligned([one.head for one in sheet.columns], sheet.rows), *sheet.notes])


@np.errstate(all="ignore")
def analyse(path: Path, into: Path, config: Common, workspace: Path | None = None) -> str:
    """`workspace` is the folder of a run's tables. Returns what to tell the user."""
    _refuse_to_mix(path, into)
    given, left_out = read_paper(path, config)
    systems, paper = [one.system for one in given], given[0].system.paper
    kinds = (kind_of_data(name, getattr(config, spec.section), systems, config.seed) for name, spec in specs().items())
    articles = {kind.spec.name: article_of(kind) for kind in kinds if kind.systems}
    fits, unfitted = fit_paper(articles, getattr(config, SPEC.section).per_system, config.seed)
    results = {name: _results(article, fits) for name, article in articles.items()}
    errors, verdicts = (
        table.joined([table.frame(), *(own[table] for own in results.values() if table in own)])
        for table in (ERRORS, QUALITY)
    )
    fitted = [
        name for name in dict.fromkeys([*(fit.model.name for fit in fits), *errors["model"]]) if name not in PREDICTIVE
    ]
    deviations = sheets.deviations(articles, errors, fitted, PREDICTIVE)
    findings = check.audited(systems, workspace and workspace / "points.parquet")
    sections = {
        "Data": [sheets.components(systems, fits), *(sheets.data(articles[one.system.kind], one) for one in given)],
        "Tests": [sheets.tests(verdicts), sheets.audit(findings, _peers(systems, workspace) if workspace else None)],
        "Models": [
            *(sheet for name, article in articles.items() for sheet in article.sheets(results[name])),
            *(sheet for fit in fits for sheet in sheets.parameters(fit)),
            *[deviations] * bool(deviations.rows),
        ],
    }
    every = [sheet for own in sections.values() for sheet in own]
    xml, definitions, lacks = thermoml(given, articles)
    write_text(into / "thermoml.xml", xml)
    if definitions:
        write_text(
            into / "paper.yaml", _OURS + to_yaml({"citation": paper.citation or paper.name, "materials": definitions})
        )
    write_text(into / "tables.tex", tex_document(every))
    with atomic(into / "tables.xlsx") as partial:
        write_workbook(every, partial)
    with collected():  # the faults of a fit are told once, below
        figures = list(_figures(articles, results, fits, into))
    faults = [
        one.reworded(f"the Gibbs surface of {fit.model.name} has a fault: {one}")
        for fit in fits
        for one in fit.model.fit.faults
    ]
    remarks = [*(f"Left out: {text}" for text in left_out), *lacks]
    content = {"sections": sections, "figures": figures, "parameter_files": _parameter_files(fits, results, into)}
    write_text(
        into / "report.html",
        _page(title=paper.citation or paper.name, remarks=[*faults, *unfitted, *remarks], **content),
    )
    tell(*faults, *unfitted)
    n_failed = sum("fail" in row for row in sections["Tests"][0].rows)
    counts = (
        f"Systems: {len(systems)}, points: {sum(map(len, systems))}, failed tests: {n_failed}, doubts: {len(findings)}."
    )
    written = f"Wrote {into / 'report.html'}, with {len(every)} tables and {len(figures)} figures."
    return printable("\n".join([*[f"{_summary(deviations)}\n"] * bool(deviations.rows), *remarks, counts, written]))
