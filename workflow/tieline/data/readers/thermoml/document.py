"""A ThermoML file, XML or JSON, as one kind of tree."""

import gzip
import io
import json
import re
import zlib
from collections.abc import Iterator
from itertools import count
from typing import Any
from xml.parsers import expat

from tieline.data.limits import MAX_ELEMENTS, MAX_FILE_BYTES, MAX_NESTING
from tieline.errors import InputError
from tieline.text import LocatedError, decode

_TOO_BIG = f"past the limit of {MAX_NESTING} levels or {MAX_ELEMENTS:,} elements"


class Node:
    """`row` is the line in XML. JSON comes on one line, so there it is the number of the point in the file."""

    __slots__ = ("children", "row", "tag", "text")

    def __init__(self, tag: str, row: int, text: str = "") -> None:
        self.tag, self.row, self.text = tag, row, text
        self.children: list[Node] = []

    def all(self, tag: str) -> list["Node"]:
        return [child for child in self.children if child.tag == tag]

    def below(self, *tags: str) -> Iterator["Node"]:
        """At any depth."""
        for child in self.children:
            if child.tag in tags:
                yield child
            elif child.children:
                yield from child.below(*tags)

    def first(self, *tags: str) -> str:
        return next((" ".join(node.text.split()) for node in self.below(*tags)), "")


def unpacked(raw: bytes) -> bytes:
    if not raw.startswith(b"\x1f\x8b"):
        return raw
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged ({error}); fetch it again") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"the file unpacks past the limit of {MAX_FILE_BYTES // 1_000_000} MB")
    return content


def _from_xml(text: str, file: str) -> Node:
    # Expat itself, since it alone tells each element's line.
    parser, stack = expat.ParserCreate(), [Node("", 1)]

    def start(tag: str, _: Any) -> None:
        node = Node(tag.rpartition(":")[2], parser.CurrentLineNumber)
        stack[-1].children.append(node)
        stack.append(node)
        if len(stack) > MAX_NESTING:
            raise LocatedError(file, node.row, _TOO_BIG)

    def characters(data: str) -> None:
        if not stack[-1].children and len(stack[-1].text) < 10_000:
            stack[-1].text += data

    def refuse_entities(*_: Any) -> None:
        raise LocatedError(file, parser.CurrentLineNumber, "an XML entity is refused; ThermoML has none")

    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = lambda _: stack.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = parser.AttlistDeclHandler = refuse_entities
    if text.count("<") - text.count("</") > MAX_ELEMENTS:
        raise InputError(_TOO_BIG)
    try:
        # ParameterSpace before the declaration is not valid XML, but harmless.
        parser.Parse(re.sub(r"\A(\s*)<\?xml [^>]*>", r"\1", text), True)
    except expat.ExpatError as error:
        raise LocatedError(file, error.lineno, f"not valid XML ({error}); is the file complete?") from None
    return stack[0].children[0]


def _from_json(text: str, file: str) -> Node:
    """NIST's JSON has a key for each XML element, a list where it repeats, and their order in `tml_elements`."""
    if text.count(",") + text.count("{") > 2 * MAX_ELEMENTS:
        raise InputError(_TOO_BIG)
    try:
        document = json.loads(text, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        raise LocatedError(file, error.lineno, f"not valid JSON ({error.msg}); is the file complete?") from None
    except RecursionError:
        raise InputError(_TOO_BIG) from None
    points = count(1)

    def node_of(tag: str, value: Any, depth: int) -> Node:
        if depth > MAX_NESTING:
            raise InputError(_TOO_BIG)
        node = Node(tag, next(points) if tag == "NumValues" else 0)
        if not isinstance(value, dict):
            node.text = "" if value is None or isinstance(value, list) else str(value).encode(errors="replace").decode()
            return node
        for key, items in value.items():
            if key != "tml_elements":
                node.children += [
                    node_of(key, one, depth + 1) for one in (items if isinstance(items, list) else [items])
                ]
        node.row = node.row or next((child.row for child in node.children if child.tag == "NumValues"), 0)
        return node

    return node_of("DataReport", document.get("DataReport", document) if isinstance(document, dict) else None, 0)


def parse_document(raw: bytes, file: str) -> Node:
    text = decode(unpacked(raw))
    root = _from_json(text, file) if re.match(r"\s*[{\[]", text) else _from_xml(text, file)
    if root.tag != "DataReport" or not any(child.tag in ("Compound", "Citation") for child in root.children):
        raise InputError("not a ThermoML file: it has no DataReport with a Citation or a Compound")
    return root
