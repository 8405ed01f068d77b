"""Finding and reading a table's latitudes and longitudes."""

import re
from dataclasses import replace

import numpy as np

from learning_to_cover.common.errors import InputError
from learning_to_cover.common.text import listed
from learning_to_cover.data import Table, is_blank
from learning_to_cover.data.cells import folded
from learning_to_cover.data.columns.quantities import as_numbers
from learning_to_cover.data.packed import TEXT
from learning_to_cover.data.table import Column
from learning_to_cover.data.wording import quoted
from learning_to_cover.learning.candidates import Scores
from learning_to_cover.policies.stakes.columns import Sheet, named_column, usual_column
from learning_to_cover.policies.stakes.terms import Places

LIMITS = {"latitude": 90, "longitude": 180}
_USUAL_NAMES = {
    "latitude": ("latitude", "lat", "latitud", "latitudine", "breitengrad", "decimal latitude"),
    "longitude": (
        "longitude",
        "lon",
        "lng",
        "long",
        "longitud",
        "longitudine",
        "längengrad",
        "decimal longitude",
    ),
}
_HEMISPHERES = {"latitude": {"N": "", "S": "-"}, "longitude": {"E": "", "W": "-"}}
_WITH_HEMISPHERE = re.compile(r"([NSEW]?) ?([\d.,]+) ?°? ?([NSEW]?)", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]+")
_CAMEL_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")


def coordinate_column(table: Table, axis: str, asked: str | None, flag: str) -> str:
    """The column of latitudes or longitudes: as asked, by a usual name, or by such a word in its name."""
    if asked is not None:
        return named_column(table, asked, flag)
    usual = usual_column(table, _USUAL_NAMES[axis])
    if usual is not None:
        return usual
    likely = [name for name in table.names if not _words(name).isdisjoint(_USUAL_NAMES[axis])]
    if len(likely) == 1:
        return likely[0]
    choices = listed([quoted(name) for name in likely or table.names])
    raise InputError(
        f"Which column of {table.source} holds the {axis}? Name it with {flag}. It has {choices}."
    )


def _words(name: str) -> set[str]:
    return set(_WORD.findall(folded(_CAMEL_JOINT.sub(" ", name))))


def read_places(sheet: Sheet, latitude: str, longitude: str) -> Places:
    """Each row's place, from these two columns of degrees."""
    if latitude == longitude:
        raise InputError(
            f"{quoted(latitude)} in {sheet.table.source} cannot be both the latitude and the longitude. "
            "Name two columns."
        )
    names = {"latitude": latitude, "longitude": longitude}
    places = np.column_stack([_degrees(sheet, name, axis) for axis, name in names.items()])
    for (axis, name), degrees in zip(names.items(), places.T, strict=True):
        limit = LIMITS[axis]
        is_outside = np.abs(degrees) > limit
        if is_outside.any():
            first = int(is_outside.argmax())
            fault = f"has the {axis} {sheet.cell(name, first)} in {quoted(name)}, outside -{limit} to {limit}"
            raise sheet.refusal(is_outside, fault, _remedy(places[first]))
    return places


def _remedy(place: Scores) -> str:
    latitude, longitude = np.abs(place)
    if longitude <= LIMITS["latitude"] and latitude <= LIMITS["longitude"]:
        return "Its latitude and longitude look swapped."
    return "Give decimal degrees, with south and west below 0."


def _degrees(sheet: Sheet, name: str, axis: str) -> Scores:
    column = sheet.table.raw[name]
    reading = as_numbers(column, insist=True)
    if reading is None or reading.unit or reading.strays.any():
        reading = as_numbers(_with_signs(column, axis), insist=True)
    degrees = np.full(len(sheet.table), np.nan)
    if reading is not None and reading.unit in ("", "°"):
        # No coordinate is in the thousands, so the mark in 37.125 or 37,125 sets off decimals.
        for choice in reading.choices.values():
            degrees = np.where(np.abs(degrees) < np.abs(choice), degrees, choice)
    is_bad = np.isnan(degrees)
    if is_bad.any():
        cell = sheet.cell(name, int(is_bad.argmax()))
        fault = f"a blank {axis}" if is_blank(cell) else f"the unreadable {axis} {quoted(cell)}"
        raise sheet.refusal(is_bad, f"has {fault} in {quoted(name)}", "Give decimal degrees, such as -33.92.")
    return degrees + 0.0


def _with_signs(column: Column, axis: str) -> Column:
    """The column with 33.9° S written as -33.9."""
    codes, cells = column.distinct()
    signed = [_signed(cell, _HEMISPHERES[axis]) for cell in cells]
    return replace(column, stored=np.array(signed, dtype=TEXT)[codes])


def _signed(cell: str, signs: dict[str, str]) -> str:
    parts = _WITH_HEMISPHERE.fullmatch(cell)
    if parts is None:
        return cell
    hemisphere = (parts[1] + parts[3]).upper()
    return signs[hemisphere] + parts[2] if hemisphere in signs else cell
