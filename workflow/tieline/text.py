"""Text and YAML as people save them."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from tieline.errors import InputError
from tieline.files import check_as_planned

MAX_YAML_BYTES = 5_000_000
MAX_YAML_DEPTH = 20
MAX_YAML_VALUES = 500_000
# Among more code pages, the few accents and signs of a table would be taken for Cyrillic or Thai.
_ENCODINGS = "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "gb18030"
_Loader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_Dumper: Any = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


class LocatedError(InputError):
    """A fault at a known line of a file."""

    def __init__(self, file: Path | str, row: int | None, reason: str) -> None:
        super().__init__(f"{file}{f', row {row}' if row else ''}: {reason}")
        self.file, self.row, self.reason = str(file), row, reason


class Rows(dict[Any, Any]):
    """A YAML mapping that remembers its own line and each key's, for messages."""

    row: int
    row_of: dict[Any, int]


def decode(raw: bytes) -> str:
    import chardet

    found = chardet.detect(raw, max_bytes=len(raw) + 1, include_encodings=_ENCODINGS)
    return raw.decode(found["encoding"] or "utf-8", errors="replace")


def read_bytes(path: Path, limit: int) -> bytes:
    """Every file of a user's is read here, but for archives. Raises LocatedError."""
    content = None
    try:
        return (content := _read_bytes(path, limit))
    finally:
        check_as_planned(path, content)


def _read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise LocatedError(path, None, "is not a plain file, or lies too deep in folders")
        if path.stat().st_size > limit:
            raise LocatedError(path, None, f"the file is larger than the limit of {limit // 1_000_000} MB")
        return path.read_bytes()
    except OSError as error:
        raise LocatedError(path, None, f"cannot be read ({error.strerror})") from None


def read_yaml(path: Path) -> Rows:
    return parse_yaml(read_bytes(path, MAX_YAML_BYTES), path)


def parse_yaml(raw: bytes, path: Path | str) -> Rows:
    """The mapping in a YAML file. Repeated keys are refused, where PyYAML would keep the last silently."""
    if len(raw) > MAX_YAML_BYTES:
        raise LocatedError(path, None, f"the file is larger than the limit of {MAX_YAML_BYTES // 1_000_000} MB")
    # YAML forbids the tabs and hard spaces that editors and web pages indent with.
    text = re.sub(r"(?m)^[ \t\xa0]+", lambda indent: indent[0].expandtabs(4).replace("\xa0", " "), decode(raw))
    text = text.replace(":\xa0", ": ")
    try:
        _check_depth(text, path)
        loader = _Loader(text)
        root = loader.get_single_node()
        if root is None:
            root = yaml.MappingNode("tag:yaml.org,2002:map", [], yaml.Mark("", 0, 0, 0, None, 0))
        if not isinstance(root, yaml.MappingNode):
            raise LocatedError(path, 1, "expected lines of the form 'key: value'")
        return _build(loader, root, path, [MAX_YAML_VALUES], 0)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or getattr(error, "reason", error)
        raise LocatedError(
            path, mark and mark.line + 1, f"not valid YAML ({problem}); put text that holds ': ' or '#' in quotes"
        ) from None


def _check_depth(text: str, path: Path | str) -> None:
    # Before composing, which recurses in C and would crash on a deep enough file.
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_YAML_DEPTH:
            raise LocatedError(
                path, getattr(event.start_mark, "line", 0) + 1, f"nested deeper than {MAX_YAML_DEPTH} levels"
            )


def _build(loader: Any, node: yaml.Node, path: Path | str, budget: list[int], depth: int) -> Any:
    row = node.start_mark.line + 1
    budget[0] -= 1 + (
        len(node.value) // 100 if isinstance(node, yaml.ScalarNode) else 0
    )  # an alias repeats long text too
    if budget[0] < 0 or depth > MAX_YAML_DEPTH:
        raise LocatedError(path, row, f"expands past {MAX_YAML_VALUES:,} values or {MAX_YAML_DEPTH} levels")
    if isinstance(node, yaml.SequenceNode):
        return [_build(loader, item, path, budget, depth + 1) for item in node.value]
    if isinstance(node, yaml.ScalarNode):
        if node.tag.endswith(":timestamp"):  # a CAS number such as 1975-01-01 is no date
            return node.value
        if node.tag.endswith((":int", ":float")) and ":" in node.value:  # nor is 18:1 a number in base 60
            return node.value
        if node.tag.endswith(":int") and re.fullmatch(r"[-+]?0\d{1,20}", node.value):  # nor 0300 one in base 8
            return int(node.value)
        try:
            return loader.construct_object(node)
        except (ValueError, KeyError, IndexError):
            raise LocatedError(path, row, f"cannot read the value {node.value!r}") from None
    mapping = Rows()
    mapping.row, mapping.row_of = row, {}
    for key_node, value_node in node.value:
        key_row = key_node.start_mark.line + 1
        if not isinstance(key_node, yaml.ScalarNode):
            raise LocatedError(path, key_row, "a key must be plain text")
        key = key_node.value
        if key in mapping:
            raise LocatedError(path, key_row, f"{key!r} is given twice, in rows {mapping.row_of[key]} and {key_row}")
        mapping[key] = _build(loader, value_node, path, budget, depth + 1)
        mapping.row_of[key] = key_row
    return mapping


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value


def from_yaml(text: str) -> Any:
    """For tieline's own files; a user's file goes through `read_yaml`."""
    return yaml.load(text, _Loader)


def to_yaml(document: Mapping[str, Any]) -> str:
    return yaml.dump(
        _plain(document), Dumper=_Dumper, sort_keys=False, default_flow_style=None, allow_unicode=True, width=120
    )
