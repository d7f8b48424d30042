"""From outcomes to LaTeX, through the templates."""

from __future__ import annotations

import difflib
import traceback
import warnings
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import jinja2

from tempo_sym.checking import Options
from tempo_sym.errors import InputError, Location
from tempo_sym.language import paper_paths
from tempo_sym.language.source import read_text
from tempo_sym.report import exhibits, overview, scripts
from tempo_sym.report.chapters import Writer
from tempo_sym.report.outline import CITED, Outline
from tempo_sym.report.prose import plain_heading
from tempo_sym.report.settings import promise
from tempo_sym.report.tables import is_bound
from tempo_sym.report.tabulation import tabulate_all
from tempo_sym.report.text import escape
from tempo_sym.theory.claims import Plot, Table

BUILT_IN = Path(__file__).parent / "templates"
MARK = "% Written by tempo-sym.\n"
_SUFFIX = ".tex.j2"
_SHORT_REPORT = 20  # claims; more get a title page, contents and an index
_LIBRARIES = {
    "tempo-sym": "tempo-sym",
    "sympy": "SymPy",
    "mpmath": "mpmath",
    "python-flint": "python-flint",
    "z3-solver": "Z3",
}


class ReportWarning(UserWarning):
    """The report was written, but a curve is missing, or TeX's log shows a fault such as a line that is too long."""


class Templates:
    """The built-in templates, less those that a file of the same name in `folder` replaces."""

    def __init__(self, folder: Path | None = None) -> None:
        self._files = {path.name: path for path in BUILT_IN.iterdir()} | (_overrides(folder) if folder else {})
        self._environment = jinja2.Environment(
            loader=jinja2.FunctionLoader(self._source),
            block_start_string="<%",
            block_end_string="%>",
            variable_start_string="<<",
            variable_end_string=">>",
            comment_start_string="<#",
            comment_end_string="#>",
            trim_blocks=True,
            keep_trailing_newline=True,
            undefined=jinja2.StrictUndefined,
        )
        for name in self._files if folder else ():  # a slip shows before the figures are computed
            self._guarded(name, None)

    def _source(self, name: str) -> tuple[str, str, None] | None:
        if name not in self._files:
            return None
        # Spaces after a tag would keep its line end, which TeX may then take for a new paragraph.
        lines = read_text(self._files[name]).removeprefix("\ufeff").splitlines()
        return "".join(f"{line.rstrip()}\n" for line in lines), str(self._files[name]), None

    def render(self, name: str, **context: object) -> str:
        return self._guarded(name + _SUFFIX, context)

    def _guarded(self, name: str, context: dict[str, object] | None) -> str:
        try:
            template = self._environment.get_template(name)
            if context is None:
                return ""
            parts = SimpleNamespace()  # filled late, since its macros include templates that use it
            context = {**context, "parts": parts}
            vars(parts).update(vars(self._environment.get_template(f"parts{_SUFFIX}").make_module(context)))
            return template.render(context)
        except jinja2.TemplateSyntaxError as error:
            raise InputError(
                f"this template cannot be read: {error.message}", Location(error.filename or name, error.lineno)
            ) from None
        except InputError:
            raise
        except Exception as error:
            files = {str(path) for path in self._files.values() if path.parent != BUILT_IN}
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(_SUFFIX)]
            if not files or not frames:
                raise
            raise InputError(
                f"this template failed: {error}", Location(frames[-1].filename, frames[-1].lineno or 0)
            ) from None


def report_tex(outline: Outline, templates: Templates, options: Options, data: Path | None, trace: bool) -> str:
    chapters = outline.chapters
    long = sum(len(chapter.entries) for chapter in chapters) > _SHORT_REPORT
    bundled = {path.resolve() for path in paper_paths()}
    papers = [Path(chapter.document.path).resolve() in bundled for chapter in chapters]
    found = exhibits.data_chapter(data) if data or (long and any(papers)) else None
    asked = {
        chapter.anchor_of(item): item
        for chapter in chapters
        for item in chapter.items
        if isinstance(item, Plot | Table)
    }
    columns = dict(zip(asked, tabulate_all(list(asked.values()), options), strict=True))
    for anchor, item in asked.items():
        if failure := next((column.failure for column in columns[anchor] if column.failure), ""):
            warnings.warn(f"{item.id} lacks a series: {failure}", ReportWarning, stacklevel=3)
    writer = Writer(outline, columns, trace, long)
    titled = [chapter for chapter in chapters if chapter.anchor != CITED]
    title = "Tempo effects in formal demography" if all(papers) else "Checked results"
    context = {
        "title": plain_heading(titled[0].title if len(titled) == 1 else title),
        "long": long,
        "converted": any(papers),
        "verdicts": overview.verdicts(outline),
        "tallies": overview.tallies(outline, long),
        "symbols": overview.symbols(outline),
        "promises": list(map(promise, writer.kinds)),
        "bounds": sum(map(is_bound, outline.entries)),
        "papers": len(papers) if all(papers) else 0,
        "models": list(map(writer.model, outline.models)),
        "chapters": list(map(writer.chapter, chapters)),
        "errata": overview.errata(outline),
        "shared": overview.shared(outline) if long else [],
        "data": found,
        "index": overview.index(outline),
        "sources": list(dict.fromkeys(escape(each.document.source) for each in chapters if each.document.source)),
        "versions": _versions(),
        "seed": options.seed,
        "digits": options.digits,
    }
    body = templates.render("body", **context)
    preamble = templates.render("preamble", drawings=scripts.drawings(body), **context)
    return MARK + templates.render("report", preamble=preamble, body=body, **context)


def _overrides(folder: Path) -> dict[str, Path]:
    """A file of another name is refused unless a template names it, since it would silently do nothing."""
    if not folder.is_dir():
        raise InputError("there is no such folder", Location(str(folder)))
    known = sorted(path.name for path in BUILT_IN.iterdir())
    files = {path.name: path for path in sorted(folder.glob("[!.]*.j2"))}
    if not files:
        advice = f"Copy those that you want to change from {BUILT_IN}"
        raise InputError(f"this folder holds no templates: their names end in {_SUFFIX}", Location(str(folder)), advice)
    texts = "".join(map(read_text, files.values()))
    for name, path in files.items():
        if name not in known and name not in texts:
            close = difflib.get_close_matches(name, known, n=1, cutoff=0.3)
            raise InputError(
                "no template has this name", Location(str(path)), f"Did you mean {close[0]}?" if close else ""
            )
    return files


def _versions() -> list[str]:
    versions = []
    for package, name in _LIBRARIES.items():
        with suppress(metadata.PackageNotFoundError):
            name += f"~{escape(metadata.version(package))}"
        versions.append(name)
    return versions
