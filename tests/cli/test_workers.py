import json
import multiprocessing
import os
import subprocess
import time
from contextlib import closing
from functools import partial

import psutil
import pytest

from shapefit_core.cli import fit, workers
from tests.cli.running import ORDERS, PACKAGES, command, endless_problems, shapefit
from tests.files import written

pytestmark = pytest.mark.skipif(workers.spare_cores() < 1, reason="needs two cores")
START_METHODS = [method for method in ("fork", "spawn") if method in (workers.START_METHOD, "spawn")]


def wait_until(condition, poll=lambda: None):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        poll()
        time.sleep(0.01)


def work(started, parent, dies, job, poll):
    """The parent's first job lasts until a worker has started one."""
    if os.getpid() == parent:
        wait_until(started.exists, poll)
    else:
        started.touch()
        if dies:
            os._exit(1)
    return job, os.getpid()


@pytest.mark.parametrize("dies", [False, True])
@pytest.mark.parametrize("method", START_METHODS)
def test_jobs_are_shared_and_come_in_order_even_if_a_worker_dies(tmp_path, monkeypatch, method, dies):
    monkeypatch.setattr(workers, "START_METHOD", method)
    arguments = (work, tmp_path / "started", os.getpid(), dies)
    with closing(
        workers.in_order(5, partial(*arguments), partial(partial, *arguments), 0, lambda: None)
    ) as results:
        jobs, processes = zip(*results, strict=True)
    assert jobs == (0, 1, 2, 3, 4)
    assert (len(set(processes)) == 1) == dies
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize("method", START_METHODS)
def test_workers_give_the_answers_that_one_process_gives(tmp_path, monkeypatch, method):
    def answers(*files):
        run = shapefit("fit", *files, "--format", "json", "--timeout", "3")
        return [(problem["shape"], problem["result"]) for problem in json.loads(run.out)["problems"]]

    alone = answers(ORDERS, PACKAGES)
    monkeypatch.setattr(workers, "START_METHOD", method)
    monkeypatch.setattr(fit, "_SECONDS_TO_START_PYTHON", 0)
    slow = written(tmp_path, endless_problems().replace("ex:P0", "ex:A0"))
    assert answers(ORDERS, PACKAGES, slow) == [("http://example.org/A0", None), *alone]


def test_no_worker_outlives_a_killed_command(tmp_path):
    with subprocess.Popen(command("fit", written(tmp_path, endless_problems(3)))) as process:
        wait_until(psutil.Process(process.pid).children)
        children = psutil.Process(process.pid).children()
        process.kill()

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(is_gone, children)))
