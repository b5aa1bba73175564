"""Reads a table of measurements as people save it: a column of times, and one for each gauge."""

import re
from pathlib import Path

import numpy as np

from .grid import Array
from .reading import BadInput

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
MISSING = ("", "nan", "na", "n/a", "-")


def split(line: str, separator: str) -> list[str]:
    fields = line.split() if separator == " " else line.split(separator)
    return [field.strip().strip('"') for field in fields]


def is_row(fields: list[str]) -> bool:
    return bool(fields and NUMBER.fullmatch(fields[0])) and any(map(NUMBER.fullmatch, fields[1:]))


def read_lines(path: Path) -> list[tuple[int, str]]:
    """Those that hold anything but a comment, with their numbers."""
    data = path.read_bytes()
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    lines = enumerate(text.replace("\u2212", "-").splitlines(), 1)
    return [(n, line) for n, line in lines if line.strip(' \t,;"') and not line.lstrip().startswith("#")]


def read_measurements(path: Path) -> tuple[list[str], Array]:
    """The headings, which may be empty, and the columns. A missing value is NaN."""
    lines = read_lines(path)
    counts = {mark: sum(is_row(split(line, mark)) for _, line in lines) for mark in ";\t ,"}
    separator = max(counts, key=counts.__getitem__)
    if counts[separator] == 0:
        raise BadInput(f"'{path}' has no rows with a time and a measurement.")
    # A gap between tabs is a missing value, and must not shift the columns as one between spaces would.
    separator = "\t" if separator == " " and 2 * counts["\t"] > counts[" "] else separator
    rows = [(n, split(line, separator)) for n, line in lines]
    start = next(i for i, (_, fields) in enumerate(rows) if is_row(fields))
    width = len(rows[start][1])
    for n, fields in rows[start:]:
        if len(fields) != width or not all(NUMBER.fullmatch(f) or f.lower() in MISSING for f in fields):
            raise BadInput(f"{path}:{n}: expected {width} numbers.")
    values = [[f.replace(",", ".") if NUMBER.fullmatch(f) else "nan" for f in row] for _, row in rows[start:]]
    headings = [fields for _, fields in rows[:start] if len(fields) == width and all(fields[:2])]
    return headings[0] if headings else [""] * width, np.array(values, dtype=float).T
