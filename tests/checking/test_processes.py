"""The program among other processes: threads, scripts, signals, pipes and consoles."""

import asyncio
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tempo_sym import Model, check

TRUE = "real x\nclaim square: Integral(2*u, (u, 0, x)) = x**2\n"
COMMAND = [sys.executable, "-m", "tempo_sym"]
SCRIPTED = "import sys, stand_ins, tempo_sym.cli; stand_ins.install(setattr); sys.exit(tempo_sym.cli.main())"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses signals and /proc")


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def verdict(_=None):
    return check(Model().extend(TRUE), cache=False)["square"].verdict


@pytest.fixture
def claim_file(tmp_path):
    path = tmp_path / "claims.tempo"
    path.write_text(TRUE)
    return path


def test_from_threads_at_once():
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(verdict, range(2))) == ["proved", "proved"]


def test_under_a_running_event_loop_as_in_a_notebook():
    async def cell():
        return verdict()

    assert asyncio.run(cell()) == "proved"


def test_from_a_script_with_no_main_guard(tmp_path):
    script = tmp_path / "scripts" / "script.py"
    script.parent.mkdir()
    script.write_text(
        "from tempo_sym import Model, check\n"
        f"print('start')\nprint(check(Model().extend({TRUE!r}), cache=False)['square'].verdict)\n"
    )
    (tmp_path / "sympy.py").write_text("raise SystemExit('the working folder must not be on the path of a worker')")
    done = subprocess.run([sys.executable, "-W", "error", script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("start\nproved\n", "")


def test_two_runs_at_once_on_one_cache(claim_file, tmp_path):
    environment = {**os.environ, "TEMPO_SYM_CACHE": str(tmp_path / "cache")}
    runs = [subprocess.Popen([*COMMAND, "check", claim_file], stdout=subprocess.PIPE, env=environment) for _ in "ab"]
    outputs = [run.communicate()[0] for run in runs]
    assert outputs[0] == outputs[1]
    assert outputs[0].startswith(b"proved")
    assert not list(tmp_path.rglob("*.part"))


@on_linux
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_no_worker_and_no_partial_file_outlives_the_program(claim_file, tmp_path, name, status):
    claim_file.write_text("real x\nclaim hangs_hangs: x = x\n")
    proofs, log = tmp_path / "proofs.json", tmp_path / "calls"
    proofs.write_text("the previous file")
    program = subprocess.Popen(
        [sys.executable, "-c", SCRIPTED, "check", claim_file, "--proofs", proofs, "--no-cache"],
        env={**os.environ, "PYTHONPATH": str(Path(__file__).parent)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    )
    eventually(lambda: log.exists() and log.read_text())
    worker = log.read_text().split()[1]
    assert running(worker)
    program.send_signal(getattr(signal, name))
    assert b"Traceback" not in program.communicate(timeout=60)[1]
    assert program.returncode == status
    eventually(lambda: not running(worker))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["calls", "claims.tempo", "proofs.json"]
    assert proofs.read_text() == "the previous file"


def test_watch_follows_used_files_and_outlives_errors(claim_file, tmp_path):
    used, output = tmp_path / "used.tempo", tmp_path / "output"
    used.write_text("let two = 2\n")
    claim_file.write_text('use "used.tempo"\nclaim four: two + two = 4\n')
    with output.open("wb") as sink:
        program = subprocess.Popen([*COMMAND, "check", claim_file, "--watch"], stdout=sink, stderr=sink)
    try:
        for text, answer in [("let two =\n", b"1 proved"), ("let two = 3\n", b"error: "), ("", b"1 refuted")]:
            eventually(lambda answer=answer: answer in output.read_bytes())
            used.write_text(text)
    finally:
        program.kill()
        program.wait()


@on_linux
def test_a_closed_pipe_ends_the_program_quietly(claim_file):
    program = subprocess.Popen([*COMMAND, "check", claim_file], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    program.stdout.close()
    assert (program.stderr.read(), program.wait()) == (b"", 141)


def test_a_console_without_unicode_gets_the_claim_language(claim_file):
    claim_file.write_text(TRUE + "real β\nclaim greek: β = β\n", encoding="utf-8")
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "check", claim_file, "--steps"], capture_output=True, env=environment)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"Integral(2*u, (u, 0, x)) = x**2" in done.stdout


@on_linux
def test_colour_and_progress_on_a_terminal_only(claim_file):
    import pty

    environment = {key: value for key, value in os.environ.items() if key != "NO_COLOR"} | {"TERM": "xterm"}
    piped = subprocess.run([*COMMAND, "check", claim_file], capture_output=True, env=environment)
    assert b"\x1b" not in piped.stdout
    assert piped.stderr == b""
    ours, theirs = pty.openpty()
    program = subprocess.Popen([*COMMAND, "check", claim_file], stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    shown = b""
    with pytest.raises(OSError, match="Input/output"), open(ours, "rb", buffering=0) as terminal:
        while chunk := terminal.read(4096):
            shown += chunk
    assert program.wait() == 0
    assert b"\x1b[32mproved" in shown
    assert b"checking" in shown


def test_help_imports_nothing_heavy():
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "tempo_sym.cli" in imported
    assert not imported & {"sympy", "numpy", "z3", "rich", "matplotlib", "jinja2", "lark", "mpmath"}
