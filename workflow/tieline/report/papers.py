"""What each paper's page has besides its systems: its findings, failed tests and rejected rows."""

from collections import defaultdict
from typing import Any

from tieline.figures import paper_link, system_link
from tieline.files import text_sha256
from tieline.lazy import pd
from tieline.report.overview import Overview
from tieline.report.packing import cells

_N_FILES = 64


def file_of(paper_id: str) -> str:
    return f"p{int(text_sha256([paper_id])[:6], 16) % _N_FILES}"


def paper_files(overview: Overview) -> dict[str, dict[str, Any]]:
    """By file, and then by the paper's id."""
    papers: dict[str, Any] = defaultdict(lambda: defaultdict(list))

    def place(one: Any) -> tuple[Any, ...]:
        return system_link(one["paper"], one["kind"], one["system"]), overview.all_kinds[one["kind"]].title, one["test"]

    for one in overview.findings.to_dict("records"):
        other = one["other_paper"] and paper_link(one["other_paper"])
        papers[overview.id_of(one["paper"])]["findings"] += cells(
            [(*place(one), one["file"], one["row"], one["evidence"], other)]
        )
    for one in overview.failed.to_dict("records"):
        point = None if pd.isna(one["point"]) else int(one["point"])
        papers[overview.id_of(one["paper"])]["failed"] += cells([(*place(one), point, one["detail"])])
    for paper, file, cause, reason, _, spans in overview.rejected.itertuples(index=False):
        papers[overview.id_of(paper)]["rejected"].append([file, cause, reason, spans])
    files: dict[str, dict[str, Any]] = defaultdict(dict)
    for paper, content in sorted(papers.items()):
        files[file_of(paper)][paper] = content
    return files
