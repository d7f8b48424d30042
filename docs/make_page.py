"""Render the page of the report that holds a claim to docs/report-page.png: python docs/make_page.py [ID]

It reads build/report.pdf, which `python build_report.py` writes, and needs pdftotext and pdftoppm from Poppler.
"""

import argparse
import re
import shutil
import subprocess
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("claim", nargs="?", default="R32")
    parser.add_argument("--report", type=Path, default=DOCS.parent / "build" / "report.pdf")
    parser.add_argument("--output", type=Path, default=DOCS / "report-page.png")
    arguments = parser.parse_args()
    if not (shutil.which("pdftotext") and shutil.which("pdftoppm")):
        sys.exit("Install Poppler (Debian: poppler-utils), for pdftotext and pdftoppm.")
    if not arguments.report.is_file():
        sys.exit(f"There is no {arguments.report}. Run: python build_report.py")
    text = subprocess.run(["pdftotext", "-layout", arguments.report, "-"], capture_output=True, check=True).stdout
    heading = re.compile(rf"^\s*(Result|Erratum|Definition|Published).*\s{re.escape(arguments.claim)}\s", re.MULTILINE)
    pages = [str(number) for number, page in enumerate(text.decode().split("\f"), 1) if heading.search(page)]
    if not pages:
        sys.exit(f"The report has no claim {arguments.claim}.")
    options = ["-png", "-singlefile", "-r", "110", "-f", pages[0], "-l", pages[0]]
    picture = subprocess.run(["pdftoppm", *options, arguments.report], capture_output=True, check=True).stdout
    arguments.output.write_bytes(picture)
    print(f"wrote page {pages[0]} to {arguments.output}")


if __name__ == "__main__":
    main()
