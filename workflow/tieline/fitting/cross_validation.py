"""Folds by paper. Points of one paper share their errors, so a paper is never on both sides."""

from collections.abc import Collection, Iterable, Mapping

from tieline.files import text_sha256

MIN_PAPERS = 3
Twins = Mapping[str, Collection[str]]  # by a paper's id, all that have its numbers, itself among them


def folds_by_paper(papers: Iterable[str], n_folds: int, seed: int) -> list[list[str]]:
    """The ids, shuffled by their hashes and dealt out in turn. No folds with fewer than MIN_PAPERS."""
    shuffled = sorted(set(papers), key=lambda paper: text_sha256([str(seed), paper]))
    n_folds = min(n_folds, len(shuffled)) if len(shuffled) >= MIN_PAPERS else 0
    return [sorted(shuffled[fold::n_folds]) for fold in range(n_folds)]


def originals(papers: Iterable[str], twins: Twins) -> dict[str, str]:
    """For each paper, the id that stands for it and all its copies."""
    return {paper: min(twins.get(paper, [paper])) for paper in sorted(set(papers))}


def folds_with_twins(papers: Iterable[str], n_folds: int, seed: int, twins: Twins) -> list[list[str]]:
    """As `folds_by_paper`, with the copies of a paper dealt as one."""
    first = originals(papers, twins)
    folds = map(set, folds_by_paper(first.values(), n_folds, seed))
    return [[paper for paper in first if first[paper] in fold] for fold in folds]
