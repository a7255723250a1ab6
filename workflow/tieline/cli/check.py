"""tieline check"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from tieline.cli._shared import finished_run
from tieline.output import csv_text, printable


def _points(systems: Sequence[Any]) -> Iterator[list[Any]]:
    """Under the headers of a table. Several systems share one table, with a column that tells them apart."""
    from tieline.data.columns import measured_columns

    tables = [measured_columns(system) for system in systems]
    headers = list(dict.fromkeys(header for table in tables for header in table))
    labels = ["paper", "kind", "system"] if len(systems) > 1 else []
    yield [*labels, *headers]
    for system, table in zip(systems, tables, strict=True):
        label = [system.paper.name, system.kind, system.name] if labels else []
        columns = [table[header].tolist() if header in table else [None] * len(system) for header in headers]
        yield from ([*label, *values] for values in zip(*columns, strict=True))


def _rejections(rejected: Sequence[Any]) -> Iterator[str]:
    """Each cause once, with all its rows."""
    from tieline.data.questions import parted
    from tieline.quality.finding import listed

    groups = defaultdict(list)
    for one in rejected:
        groups[one.cause, one.file, parted(one.reason)[0]].append(one.row)
    for (cause, file, reason), rows in groups.items():
        shown = listed(rows, 100 if cause == "fault" else 3) if all(rows) else ""
        where = f", {len(rows)} rows ({shown})" if len(rows) > 1 and shown else f", row {rows[0]}"
        yield f"{'Fault' if cause == 'fault' else 'Left out'}: {file}{where if rows[0] else ''}: {reason}"


def _flags(
    described: dict[str, Any], columns: Sequence[str], conditions: str | None, components: str | None
) -> dict[str, Any]:
    """The paper.yaml with the flags in it. They hold for every table."""
    from tieline.data.questions import ALL_TABLES, by_table
    from tieline.errors import InputError

    if wrong := [one for one in columns if "=" not in one]:
        raise InputError(f"--column takes a header or a number and its meaning, as in 'Temp=t/°C', not {wrong[0]!r}")
    found = described | {key: text for key, text in (("conditions", conditions), ("components", components)) if text}
    if columns:
        tables = by_table("columns", described.get("columns") or {})
        before = tables.pop(ALL_TABLES, {})
        meanings = {header.strip(): meaning.strip() for header, _, meaning in (one.rpartition("=") for one in columns)}
        found["columns"] = (
            (
                dict(enumerate(before, start=1))
                if isinstance(before, list)
                else dict(before)
                if isinstance(before, dict)
                else {}
            )
            | meanings
            | tables
        )
    return found


def _needed(documents: dict[str, dict[str, Any]]) -> Iterator[str]:
    import yaml

    from tieline.text import from_yaml, to_yaml

    for place, document in documents.items():
        folder = f"the folder {place}" if Path(place).is_dir() else f"a folder with {place}"
        yield from ("", f"# paper.yaml for {folder}. Fill in each <...>.")
        yield from yaml.safe_dump(
            from_yaml(to_yaml(document)), sort_keys=False, allow_unicode=True, width=1000
        ).splitlines()


def _tests(verdicts: Sequence[dict[Any, Any]]) -> list[dict[Any, Any]]:
    """Without the points that are off in a set, which is judged as a whole."""
    of_sets = {
        (one["paper"], one["system"], one["test"])
        for one in verdicts
        if not _has_point(one) and one["verdict"] != "not_applicable"
    }
    return [one for one in verdicts if not _has_point(one) or (one["paper"], one["system"], one["test"]) not in of_sets]


def _has_point(verdict: dict[Any, Any]) -> bool:
    return bool(verdict["point"]) and verdict["point"] == verdict["point"]


def _span(numbers: Any, style: str = "g") -> str:
    return " to ".join(dict.fromkeys(format(one, style) for one in (numbers.min(), numbers.max())))


def _uncertainties(system: Any) -> Iterator[str]:
    from tieline.data.kinds import specs

    spec = specs()[system.kind]
    for name, words in (spec.uncertainties or {"uncertainty": f"{{}} {spec.value.unit if spec.value else ''}"}).items():
        if len(given := (own := getattr(system, name))[own > 0]):
            yield words.format(_span(given, ".3g")) + f" ({len(given)} of the points)" * (len(given) < len(own))


def _described(system: Any, verdicts: Sequence[dict[Any, Any]], findings: Sequence[Any]) -> Iterator[str]:
    span = _span(system.T_K)
    bases = " and ".join(sorted(set(system.basis)))
    yield f"{system.paper.name}: {system.name}"
    yield f"  {system.kind}, {len(system)} points at {span} K, in {bases} fractions; category {system.category}"
    yield "  g/mol: " + ", ".join(f"{one.molar_mass:.2f}{' (assumed)' * one.assumed}" for one in system.materials)
    if uncertainties := ", ".join(_uncertainties(system)):
        yield f"  standard uncertainty: {uncertainties}"
    counts = Counter((one["test"], one["verdict"]) for one in _tests(verdicts) if one["verdict"] != "not_applicable")
    judged = set(map(id, _tests(verdicts)))
    if counts:
        yield "  tests: " + ", ".join(f"{test} {n} {verdict}" for (test, verdict), n in counts.items())
    for one in (one for one in verdicts if one["verdict"] == "fail"):
        i = int(one["point"]) - 1 if _has_point(one) else None
        where = f"{system.file[i]}, row {system.row[i]}: " if i is not None else ""
        if not where and one["T_K"] == one["T_K"] and not one["detail"].startswith("at "):
            where = f"at {one['T_K']:g} K: "
        yield f"  {'Fails' if id(one) in judged else 'Off in the test'} {one['test']}: {where}{one['detail']}"
    yield from (f"  Doubt ({one.test}): {one.file}, row {one.row}: {one.evidence}" for one in findings)


def command(
    path: Annotated[Path, typer.Argument(help="A table, a ThermoML file, an archive or a paper's folder.")],
    csv: Annotated[bool, typer.Option("--csv", help="Print just the points as understood.")] = False,
    compare: Annotated[
        bool, typer.Option("--compare", help="Audit it against the papers of the last run too.")
    ] = False,
    directory: Annotated[Path, typer.Option("--directory", "-d", help="The workspace whose config applies.")] = Path(),
    columns: Annotated[
        list[str] | None,
        typer.Option("--column", "--columns", help="HEADER=MEANING, or NUMBER=MEANING. May be repeated."),
    ] = None,
    conditions: Annotated[str | None, typer.Option(help="As a title would state them: 'P = 101.3 kPa'.")] = None,
    components: Annotated[str | None, typer.Option(help="In the order of their numbers: 'ethanol + water'.")] = None,
) -> None:
    """Read one file or paper folder, list all its faults, and test and audit its data.

    Exits with 1 if a file has a fault or nothing could be read. Failed tests and the audit's doubts are only printed.
    Where a table does not say enough, it prints the paper.yaml that would. The flags try that out without a file.

    \b
    Examples:  tieline check raw_data/batista1999a
               tieline check table.xlsx --csv
               tieline check vle.csv --column 'Temp=t/°C' --conditions 'P = 1 atm' --components 'ethanol + water'
    """
    from tieline.pipeline import check
    from tieline.pipeline.config import config_of

    config = config_of(directory)
    points = finished_run(directory)[0] / "points.parquet" if compare else None
    own = check.description_of(path)
    described = _flags(own, columns or [], conditions, components)
    systems, rejected = check.read(path, config, described if described != own else None)
    verdicts, of_sections = ([], []) if csv else check.tested(path, systems, config)
    rejected += of_sections
    n_faults = sum(one.cause == "fault" for one in rejected)
    if csv:
        print(csv_text(_points(systems)) if systems else "", end="")
        lines = list(_rejections(rejected)) or ([] if systems else [f"{path} holds no data."])
    else:
        findings = check.audited(systems, points)
        of_system = defaultdict[Any, tuple[list[Any], list[Any]]](lambda: ([], []))
        for verdict in verdicts:
            of_system[verdict["paper"], verdict["kind"], verdict["system"]][0].append(verdict)
        for finding in findings:
            of_system[finding[:3]][1].append(finding)
        lines = [line for one in systems for line in _described(one, *of_system[one.paper.name, one.kind, one.name])]
        n_failed = sum(one["verdict"] == "fail" for one in _tests(verdicts))
        counts = f"faults: {n_faults}, failed tests: {n_failed}, doubts: {len(findings)}"
        lines += [*_rejections(rejected), f"Systems: {len(systems)}, points: {sum(map(len, systems))}, {counts}."]
    for line in (*lines, *_needed(check.needed(path, described, systems, rejected))):
        print(printable(line), file=sys.stderr if csv else sys.stdout)
    if n_faults or not systems:
        raise typer.Exit(1)
