"""What a finished run has to tell of its config and of the user's own papers."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from tieline.data.doi import bare_doi
from tieline.data.rules import Exclusion
from tieline.data.table import Folders, among, rows_by_paper
from tieline.data.tables import FINDINGS, REJECTED, SYSTEMS
from tieline.diagnostics import Diagnostic, collected
from tieline.errors import did_you_mean
from tieline.fitting.files import unused_settings
from tieline.lazy import pd
from tieline.pipeline.config import Common, check_models
from tieline.quality.copies import leaks


def _idle_exclusions(exclusions: Sequence[Exclusion], tables: Folders) -> Iterator[Diagnostic]:
    systems, rejected = tables.read(SYSTEMS, columns=["doi"]), tables.read(REJECTED, among("cause", ["excluded"]))
    for one in exclusions:
        dois = systems["paper"][systems["doi"] == (bare_doi(one.paper) or None)]
        own = rejected[rejected["paper"].isin([one.paper, bare_doi(one.paper), *dois])]
        if bare_doi(one.paper) and not len(dois):  # a folder that is left out whole is known only by its name
            own = rejected
        own = own[own["reason"] == f"excluded: {one.reason}"]
        missing = sorted(set(one.rows) - set(own["row"]))
        if missing or not len(own):
            known = {*systems["paper"], *rows_by_paper(tables.files(REJECTED))}
            hint = "" if one.paper in known or len(dois) else did_you_mean(one.paper, known)
            found = f"finds no row {', '.join(map(str, missing))}" if missing else "matches nothing"
            message = f"the exclusion of {one.paper!r} ({one.reason}) {found}.{hint}"
            yield Diagnostic("idle_exclusion", message, [one.paper], "warning")


def run_diagnostics(
    tables: Folders, fitted: pd.DataFrame, config: Common, own_files: Collection[str]
) -> list[Diagnostic]:
    with collected() as found:
        check_models(config)
    if config.exclude:
        found += _idle_exclusions(config.exclude, tables)
    copied = (
        among("test", ["repeated"]) & among("file", own_files) & among("kind", fitted["kind"][fitted["base"] != ""])
    )
    return [*found, *unused_settings(fitted), *leaks(tables.read(FINDINGS, copied).itertuples())]
