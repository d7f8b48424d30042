"""Tables of rates for the tests: small made-up ones, and the databases' files where they are at hand."""

from pathlib import Path

import numpy as np
import pytest

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the databases' files are not at hand")


def gompertz(age, year):
    return 2e-5 * np.exp(0.1 * age - 0.01 * (year - 2000))


def births(age, year):
    return 0.15 * np.exp(-(((age - 29 - 0.1 * (year - 2000)) / 5) ** 2))


def columns(rate, years=range(2000, 2003), ages=range(111)):
    """The rate in the middle of each year and age."""
    year, age = (grid.ravel() for grid in np.meshgrid(years, ages, indexing="ij"))
    return {"year": year, "age": age, "rate": rate(age + 0.5, year + 0.5) + np.zeros(len(age))}


def csv_text(table):
    rows = [list(table), *zip(*table.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def with_rate(table, year, age, rate):
    return {**table, "rate": np.where((table["year"] == year) & (table["age"] == age), rate, table["rate"])}


def at(measures, name, key):
    return measures[name][next(iter(measures.columns.values())) == key].item()


def reason(measures, name, key):
    (found,) = [gap.reason for gap in measures.gaps if name in gap.columns and gap.first <= key <= gap.last]
    return found
