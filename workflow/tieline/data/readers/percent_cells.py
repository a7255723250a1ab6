"""The cells that a workbook shows as percentages. It stores 10 % as 0.1, and calamine does not give the format."""

import html
import io
import re
import zipfile

_BUILT_IN = {"9", "10"}


def column_number(letters: bytes) -> int:
    """1 for A."""
    return sum(26**i * (letter - 64) for i, letter in enumerate(letters.upper()[::-1]))


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    """The attributes of each such element, without their prefixes."""
    tags = re.findall(rf"<(?:\w+:)?{name}(\s[^<>]*|/)?>", xml.decode(errors="replace"))
    return [{key: html.unescape(text) for key, text in re.findall(r'(\w{1,20})="([^"]*)"', tag)} for tag in tags]


def _percent_styles(styles: bytes) -> set[bytes]:
    # A sign in quotes, after a backslash or as padding does not scale the number.
    codes = {
        one.get("numFmtId"): re.sub(r'"[^"]*"|[\\_*].', "", one.get("formatCode", ""))
        for one in _tags(styles, "numFmt")
    }
    formats = _BUILT_IN | {number for number, code in codes.items() if "%" in code}
    of_cells = _tags(b"".join(styles.split(b"cellXfs")[1:2]), "xf")
    return {str(index).encode() for index, one in enumerate(of_cells) if one.get("numFmtId") in formats}


def percent_cells(raw: bytes) -> dict[str, set[tuple[int, int]]]:
    """By the sheet's name, as row and column from 1."""
    found: dict[str, set[tuple[int, int]]] = {}
    with zipfile.ZipFile(io.BytesIO(raw)) as book:

        def part(name: str) -> bytes:
            return book.read(f"xl/{name}") if f"xl/{name}" in book.namelist() else b""

        if not (styles := _percent_styles(part("styles.xml"))):
            return found
        paths = {one.get("Id"): one.get("Target", "") for one in _tags(part("_rels/workbook.xml.rels"), "Relationship")}
        for sheet in _tags(part("workbook.xml"), "sheet"):
            xml = part(paths.get(sheet.get("id"), "").removeprefix("/xl/"))
            cells = re.finditer(rb'\sr="([A-Z]{1,3})(\d{1,7})"[^<>]{0,40}?\ss="(\d{1,6})"', xml)
            found[sheet.get("name", "")] = {(int(one[2]), column_number(one[1])) for one in cells if one[3] in styles}
    return found
