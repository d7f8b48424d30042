import json
from dataclasses import dataclass

import pytest
import stand_ins

from tempo_sym.cli import main


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def claims(self):
        return {claim["id"]: claim for claim in json.loads(self.out)["claims"]}

    @property
    def verdicts(self):
        return {name: claim["verdict"] for name, claim in self.claims.items()}


@pytest.fixture
def run(capsys):
    """Runs the command line in this process, which keeps its workers from test to test."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def check(run, tmp_path):
    """Runs `check` on the text of a claim file."""

    def check(text, *flags):
        path = tmp_path / "claims.tempo"
        path.write_text(text, encoding="utf-8")
        return run("check", path, *flags)

    return check


@pytest.fixture
def scripted(monkeypatch, tmp_path):
    """Puts the stand-ins in, with a cache of their own. Gives a function for the ids worked on since its last call."""
    monkeypatch.setenv("TEMPO_SYM_CACHE", str(tmp_path / "cache"))
    stand_ins.install(monkeypatch.setattr)

    def worked_on():
        log = tmp_path / "calls"
        names = set(log.read_text().split()[::2]) if log.exists() else set()
        log.unlink(missing_ok=True)
        return names

    return worked_on
