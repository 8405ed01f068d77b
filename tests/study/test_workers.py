"""How many workers start, what they can import, and what a cluster that cannot work says."""

import importlib
import sys
import threading
from types import SimpleNamespace

import pytest

from learning_to_cover import InputError, RunError
from learning_to_cover.study import cluster, workers
from learning_to_cover.study.cluster import cluster_workers
from learning_to_cover.study.workers import job_count, local_workers
from tables import SMALL

DATA = {"none": None}
SOURCE = """
from types import SimpleNamespace

class Task:
    subject = SimpleNamespace(dataset="none")

    def run(self, data):
        return [{answer}]
"""


class FromAMissingModule:
    def __reduce__(self):
        return importlib.import_module, ("missing",)


@pytest.fixture
def own_task(tmp_path, monkeypatch):
    """Makes a task from a module in the working folder, which is found as a notebook finds it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", *sys.path])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def make(answer):
        (tmp_path / "own_task.py").write_text(SOURCE.format(answer=answer))
        sys.modules.pop("own_task", None)
        importlib.invalidate_caches()
        return importlib.import_module("own_task").Task()

    yield make
    sys.modules.pop("own_task", None)


@pytest.fixture
def empty_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(**local, n_workers=0, processes=False, local_directory=tmp_path) as started:
        yield started


def answers(pool, task):
    with pool as run:
        return [finished.results[0] for finished in run([task, task])]


def test_no_more_processes_than_tasks_or_than_the_machine_can_use(ltc, sites_csv, monkeypatch, no_pdf):
    asked, parallel = [], workers.Parallel

    def counting(processes, **settings):
        asked.append(processes)
        return parallel(1, **settings)

    monkeypatch.setattr(workers, "Parallel", counting)
    monkeypatch.setattr(workers, "cpu_count", lambda: 8)
    study = ("run", sites_csv, *SMALL[:-2], "--policy", "no-learning", "--reps", 7)
    result = ltc(*study, "--jobs", 5000, "--out", sites_csv.parent / "out")
    assert asked[-1] == 7 and max(asked) < 32
    assert result.code == 0 and "at most 32 jobs run, not 5,000" in result.err
    assert (job_count(9), job_count(5000)) == (9, 32)


def test_workers_follow_the_working_folder_and_an_edited_module(own_task):
    assert answers(local_workers(DATA, 2), own_task(1)) == [1, 1]
    task = own_task(22)
    assert answers(local_workers(DATA, 2), task) == [22, 22]

    task.model = FromAMissingModule()
    with pytest.raises(RunError, match=r"cannot be sent.*No module named 'missing'.*--jobs 1"):
        answers(local_workers(DATA, 2), task)


def test_a_cluster_without_workers_says_so_and_goes_on_when_one_comes(empty_cluster, own_task, monkeypatch):
    said, warned = [], threading.Event()

    def warning(message):
        said.append(message)
        warned.set()

    monkeypatch.setattr(cluster, "log", SimpleNamespace(warning=warning))
    address = empty_cluster.scheduler_address
    with cluster_workers(DATA, address) as run:
        assert warned.wait(30)
        empty_cluster.scale(1)
        assert [finished.results for finished in run([own_task(7)])] == [[7]]
    assert len(said) == 1 and "has no workers" in said[0] and f"dask worker {address}" in said[0]


def test_a_module_that_the_cluster_lacks_is_named(empty_cluster, own_task, monkeypatch, tmp_path):
    task, pack = own_task(7), cluster._packed

    def pack_and_forget(task):
        """The cluster shares this process, so the module must go once the task is packed."""
        packed = pack(task)
        (tmp_path / "own_task.py").unlink()
        del sys.modules["own_task"]
        return packed

    monkeypatch.setattr(cluster, "_packed", pack_and_forget)
    empty_cluster.scale(1)
    with (
        cluster_workers(DATA, empty_cluster.scheduler_address) as run,
        pytest.raises(RunError, match=r"worker cannot import.*'own_task'.*PYTHONPATH"),
    ):
        list(run([task]))


def test_a_scheduler_without_the_package_is_named(empty_cluster, monkeypatch):
    monkeypatch.setattr(cluster, "__name__", "a_package_that_is_not_installed")
    with (
        pytest.raises(InputError, match=r"The scheduler .* cannot import learning-to-cover.*pip install"),
        cluster_workers(DATA, empty_cluster.scheduler_address),
    ):
        pass
