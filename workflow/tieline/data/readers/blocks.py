"""The kinds of data that a table's columns hold, whether they can be such, and their blocks."""

from typing import Any

import numpy as np

from tieline.data.boiling import cannot_boil
from tieline.data.questions import asking
from tieline.data.readers.components import Table
from tieline.data.readers.layout import Column, Layout, about
from tieline.data.readers.sections import Section
from tieline.data.readers.uncertainties import uncertainties_of
from tieline.data.readers.values import Values
from tieline.data.records import Reading, block

_WHICH_T = "<T_liquidus/K if a solid forms, T_cloud/K if a second liquid does, T_boil/K if it boils; or in °C>"
_NOT_BOILING = "x and T at one pressure would be boiling points, which the title does not speak of"
_NO_KIND = "one liquid and its temperature tell no kind of data, unless they boil at a stated pressure"


def kinds_of(table: Table, section: Section, values: Values) -> list[tuple[str, Column | None]]:
    """One table can hold several kinds: a density and a viscosity, or many solutes."""
    layout = section.layout
    has_vapour = any(column.field == "vapour" or column.header.kind == "vle" for column in layout.of("fraction", "T_K"))
    if layout.has_two_liquids:
        return [("lle", None), *[("vle", None)] * any(column.field == "vapour" for column in layout.columns)]
    of_kind = {column.header.kind: column for column in layout.of("value")}
    kinds: list[tuple[str, Column | None]] = [
        (one.header.kind, one) for one in layout.of("value") if one.header.kind != "kinematic"
    ]
    kinds += [("viscosity", of_kind["kinematic"])] if "kinematic" in of_kind and "viscosity" not in of_kind else []
    if any(column.header.kind == "sle" for column in layout.of("T_K")):
        return [("sle", None), *kinds]
    headed = any("binodal" in (column.header.kind, column.header.phase) for column in layout.of("T_K", "fraction"))
    # A title or paper.yaml may also speak of other tables, so it counts only where the columns tell no kind.
    told = section.captions[0].binodal or table.given("kind")
    if not has_vapour and (headed or (told and not kinds and layout.of("fraction"))):
        return [("binodal", None), *kinds]
    if has_vapour or (not kinds and (layout.of("P_Pa") or np.isfinite(values.conditions["P_Pa"]).any())):
        return [("vle", None), *kinds]
    return kinds


def _columns_of(kind: str, own: Column | None, layout: Layout, values: Values, places: Any, n: int) -> dict[str, Any]:
    m = len(values.cells)
    columns: dict[str, Any] = {name: np.full((m, n), np.nan) for name in ("first", "second", "feed")}
    fields = {"first": "first"} | ({"second": "second", "feed": "feed"} if kind == "lle" else {})
    fields |= {"vapour": "second"} if kind == "vle" else {}
    for column in layout.of("fraction"):
        if column.field in fields:
            columns[fields[column.field]][:, places[column.index]] = values.numbers[column.index]
    columns["feed"][np.nansum(columns["feed"], axis=1) == 0] = np.nan  # 'n.d.' across a feed means not determined
    columns |= uncertainties_of(kind, own, layout, values)
    columns |= values.conditions | ({"value": values.numbers[own.index]} if own else {})
    if own and own.header.kind == "kinematic":
        density = next(values.numbers[one.index] for one in layout.of("value") if one.header.kind == "density")
        columns |= {name: columns[name] * density for name in ("value", "uncertainty")}
    return columns


def _are_cloud_temperatures(section: Section, values: Values) -> bool:
    """A titration to the cloud point has many points at each T; it is the composition that is measured there."""
    temperatures = section.layout.of("T_K")
    varies = 3 * len(np.unique(values.conditions["T_K"])) > len(values.cells) > 1
    return any(one.header.kind or (varies and "cloud" in section.captions[0].binodal) for one in temperatures)


def _can_boil(table: Table, layout: Layout, materials: Any, columns: Any, numbers: Any, reading: Reading) -> Any:
    """The rows that can. If many cannot, the table is of another kind or in another unit, and none is taken."""
    rows, evidence = cannot_boil(materials, columns["T_K"], columns["P_Pa"])
    if 3 * rows.sum() < len(rows):
        reason = "the liquid cannot boil at this T and P, which is far above its components' vapour pressures"
        reading.rejected += [table.rejection(row, reason) for row in numbers[rows].tolist()]
        return ~rows
    evidence += "; check the units of T and P"
    if layout.of("T_K") and layout.of("fraction") and np.isnan(columns["second"]).all():
        evidence = about(layout.of("T_K"), f"{evidence}, and what these temperatures are", _WHICH_T)
    reading.rejected.append(table.rejection(layout.row, evidence))
    return False


def blocks_of(table: Table, section: Section, values: Values, rows: list[int], materials: Any, places: Any) -> Reading:
    layout, reading = section.layout, Reading()
    chosen = values.take(rows)
    kinds, numbers = kinds_of(table, section, values), np.array([section.lines[i].row for i in rows])
    basis = next((column.header.basis for column in layout.of("fraction")), "mole")
    solutes = {places.get(own.index, 0) for kind, own in kinds if own and kind == "gamma_inf"}
    any_value = np.isfinite([chosen.numbers[one.index] for one in layout.of("value")]).any(axis=0)
    for position, (kind, own) in enumerate(kinds):
        columns, order = _columns_of(kind, own, layout, chosen, places, len(materials)), list(range(len(materials)))
        if kind == "binodal" and _are_cloud_temperatures(section, chosen):
            columns["value"] = columns["T_K"]
        if own and kind == "gamma_inf":
            order = [places.get(own.index, 0), *(i for i in order if i not in solutes)]
            columns["first"][:, order[0]] = 0.0
        # A row without any value goes on once, to be refused for that.
        kept = np.isfinite(columns["value"]) | (~any_value & (position == 0)) if own else np.ones(len(rows), dtype=bool)
        if own and own.header.kind == "kinematic":
            lost = np.isfinite(chosen.numbers[own.index]) & ~kept
            reading.rejected += [
                table.rejection(row, own.says("its row has no density to convert it"), "unsupported")
                for row in numbers[lost].tolist()
            ]
        if kind == "vle":
            kept &= np.isfinite(columns["second"]).any(axis=1) | (not layout.has_two_liquids)
            kept &= _can_boil(table, layout, materials, columns, numbers, reading)
        columns = {name: array[kept][:, order] if array.ndim == 2 else array[kept] for name, array in columns.items()}
        if kept.any():
            in_order = [materials[i] for i in order]
            found = block(table.description.paper, table.file, kind, in_order, basis, numbers[kept], **columns)
            reading.blocks.append(found)
    return reading


def _fractions_under_percent(layout: Layout, values: Values) -> bool:
    """Closure would hide the slip. Two liquids that are both nearly the same pure component cannot be meant."""
    columns = layout.of("fraction")
    named = [{one.header.component for one in columns if one.field == phase} for phase in ("first", "second")]
    dilute = all(one.header.factor == 0.01 and not (values.numbers[one.index] > 0.01).any() for one in columns)
    return layout.has_two_liquids and named[0] == named[1] and dilute


def faults_of_whole(table: Table, section: Section, values: Values) -> list[str]:
    """What keeps all rows from being read, beside the faults of single headers."""
    layout, kinds = section.layout, [kind for kind, _ in kinds_of(table, section, values)]
    absent = [role for role, stated in values.conditions.items() if np.isnan(stated).all() and not layout.of(role)]
    absent = [role for role in absent if all(one.header.kind != role for one in layout.of("faulty"))]
    if any(not one.header.kind for one in layout.of("faulty")):  # all else depends on what these columns hold
        return [*layout.faults[:-1], table.asking_all(layout.faults[-1], section.captions[0], bool(absent))]
    faults, temperatures = list(layout.faults), layout.of("T_K")
    if "T_K" in absent:
        faults.append(asking("the temperature is not given", conditions="T = <its value and unit>"))
    if "P_Pa" in absent and "vle" in kinds:
        faults.append(asking("the pressure is not given", conditions="P = <its value and unit>"))
    if any(one.header.kind == "kinematic" for one in layout.of("value")) and "density" not in kinds:
        nu = [one for one in layout.of("value") if one.header.kind == "kinematic"]
        faults.append(about(nu, "a kinematic viscosity needs a column of densities beside it; add one, or skip it"))
    is_open = layout.of("fraction") and not any(one.field == "vapour" or one.header.kind for one in layout.columns)
    one_pressure = len(np.unique(values.conditions["P_Pa"].round(-4))) == 1
    is_doubted = kinds == ["vle"] and one_pressure and section.captions[0].without_vapour
    if not layout.faults and is_open and (is_doubted or not kinds):
        fault = _NOT_BOILING if is_doubted else _NO_KIND
        faults.append(about(temperatures, fault, _WHICH_T) if temperatures else asking(fault, kind="<binodal, if so>"))
    elif not kinds and not layout.faults:
        faults.append("the columns tell no kind of data: none holds a composition, a pressure or a property")
    if _fractions_under_percent(layout, values):
        meaning = "<the same without 100 or %, if they are fractions>"
        faults.append(about(layout.of("fraction"), "the headers say percent, but no value is above 1", meaning))
    return faults
