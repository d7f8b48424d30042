"""The papers' empirical results, recomputed from a folder of downloaded files."""

from __future__ import annotations

from pathlib import Path

from tempo_sym.empirical import studies
from tempo_sym.empirical.old_ages import completed
from tempo_sym.empirical.reader import read_rates
from tempo_sym.empirical.records import MissingFile, Reproduction
from tempo_sym.empirical.sheet import read_sheet
from tempo_sym.errors import InputError, Location

_COUNTRIES = {"DNK": studies.DENMARK, "GBRTENW": studies.ENGLAND, "SWE": studies.SWEDEN}
_TABLE = "fltper_1x1.txt"
_ADDRESS = "https://www.mortality.org"
_CREDIT = (
    "Human Mortality Database. Max Planck Institute for Demographic Research (Germany), University of California, "
    f"Berkeley (USA), and French Institute for Demographic Studies (France). {_ADDRESS}, under CC BY 4.0."
)


def reproduce(data_dir: Path | None) -> Reproduction:
    """Recompute what the folder's files allow, and list the files that it lacks: all of them, given None."""
    if data_dir is not None and not data_dir.is_dir():
        raise InputError("the data folder does not exist", Location(str(data_dir)))
    tables, missing = {}, []
    for code, country in _COUNTRIES.items():
        names = (f"{code}.{_TABLE}", f"{code}/{_TABLE}", f"{code}/STATS/{_TABLE}")
        path = next((data_dir / name for name in names if data_dir and (data_dir / name).is_file()), None)
        if path is None:
            missing.append(MissingFile(names[0], f"{country}: period life tables for females, 1x1", _ADDRESS))
            continue
        sheet = read_sheet(path)
        rates = read_rates(sheet, sex="female", country=None, kind="mortality")
        if rates.by_cohort or rates.ages[0] > 0:
            raise sheet.error("the report needs period life tables from age 0", None, f"Download them from {_ADDRESS}")
        tables[country] = completed(rates)
    sections = [studies.bongaarts_and_feeney(tables), studies.bongaarts(tables)] if tables else []
    if studies.SWEDEN in tables:
        sections += [studies.feeney(tables[studies.SWEDEN]), studies.wilmoth(tables[studies.SWEDEN])]
    credits = (_CREDIT, *(rates.title for rates in tables.values())) if tables else ()
    return Reproduction("The papers' results on real populations", tuple(sections), credits, tuple(missing))
