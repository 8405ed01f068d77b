"""Real processes, really stopped. Each study must end with the tables of an unbroken one."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from learning_to_cover.cli import main
from tables import sites, stored_tables

STUDY = [
    "--label",
    "enrolled",
    "--model",
    "logistic",
    "--curve-reps",
    "2",
    "--max-samples",
    "60",
    "--reps",
    "40",
]
PATIENCE = 240

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The command's words, and the tables that one worker gives when left alone."""
    home = tmp_path_factory.mktemp("unbroken")
    sites().to_csv(home / "sites.csv", index=False)
    words = ["run", str(home / "sites.csv"), *STUDY]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("learning_to_cover.study.public.draw_locked_folder", lambda folder: folder)
        assert main([*words, "--jobs", "1", "--out", str(home / "out")]) == 0
    return words, stored_tables(home / "out")


@pytest.fixture
def launch(study, tmp_path):
    started = []

    def start(*extra, **options):
        command = [
            sys.executable,
            "-m",
            "learning_to_cover",
            *study[0],
            "--out",
            str(tmp_path / "out"),
            *extra,
        ]
        options.setdefault("preexec_fn", lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(subprocess.Popen(command, text=True, start_new_session=True, **pipes, **options))
        return started[-1]

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def saved(tmp_path):
    journal = tmp_path / "out" / "journal.jsonl"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def assert_resumes(ltc, study, tmp_path):
    assert not (tmp_path / "out" / "summary.csv").exists()
    result = ltc(*study[0], "--jobs", 1, "--out", tmp_path / "out")
    assert result.code == 0 and "already saved" in result.err
    assert stored_tables(tmp_path / "out") == study[1]


@pytest.mark.parametrize("how", ["ctrl-c", "kill -9", "dead worker"])
def test_a_stopped_study_resumes(ltc, no_pdf, study, launch, tmp_path, how):
    process = launch("--jobs", "2")
    wait_until(lambda: saved(tmp_path) >= 10)
    workers = [
        each for each in psutil.Process(process.pid).children() if "LokyProcess" in " ".join(each.cmdline())
    ]
    assert len(workers) == 2
    if how == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    elif how == "kill -9":
        process.send_signal(signal.SIGSTOP)
        assert "Another ltc command" in ltc(*study[0], "--out", tmp_path / "out").err
        process.kill()
    else:
        workers[0].kill()
    _, err = process.communicate(timeout=PATIENCE)  # it returns only when no worker holds the pipes
    code, message = {
        "ctrl-c": (130, "Interrupted"),
        "kill -9": (-9, ""),
        "dead worker": (1, "worker process died"),
    }[how]
    assert process.returncode == code and message in err
    assert how == "kill -9" or "Traceback" not in err
    assert_resumes(ltc, study, tmp_path)


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs a limit on the size of files")
def test_a_write_cut_short_by_lack_of_space_resumes(ltc, no_pdf, study, launch, tmp_path):
    limit = 12_000
    process = launch(
        "--jobs",
        "1",
        preexec_fn=lambda: psutil.Process().rlimit(psutil.RLIMIT_FSIZE, (limit, limit)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    _, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1 and "free some space" in err and "Traceback" not in err
    assert (tmp_path / "out" / "journal.jsonl").stat().st_size == limit
    assert_resumes(ltc, study, tmp_path)


def test_a_cluster_gives_the_local_tables_even_if_a_worker_is_killed(ltc, no_pdf, study, launch, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 2, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(**local, local_directory=tmp_path) as cluster,
        distributed.Client(cluster) as client,
    ):
        address = cluster.scheduler_address
        assert ltc(*study[0], "--scheduler", address, "--out", tmp_path / "whole").code == 0
        assert stored_tables(tmp_path / "whole") == study[1]
        assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

        pids = list(client.run(os.getpid).values())
        process = launch("--scheduler", address)
        wait_until(lambda: saved(tmp_path) >= 10)
        os.kill(pids[0], signal.SIGKILL)
        assert saved(tmp_path) < 47
        _, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0, err
    assert stored_tables(tmp_path / "out") == study[1]
