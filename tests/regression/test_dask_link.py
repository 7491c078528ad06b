"""Clusters on the loopback interface that cannot do the work."""

import logging
import threading

import pytest

from tfs.regression import dask_link
from tfs.regression.worker import RunAborted

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_link, "_POLL_SECONDS", 0.1)
    monkeypatch.setattr(dask_link, "_STALLED_SECONDS", 0.3)
    with distributed.LocalCluster(
        n_workers=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=tmp_path,
        memory_limit=0,
    ) as cluster:
        yield cluster


def test_paused_workers_are_not_waited_for(cluster):
    def pause(dask_worker):
        dask_worker.status = distributed.Status.paused

    with distributed.Client(cluster, set_as_default=False) as client:
        client.run(pause)
    link = dask_link.Link(cluster.scheduler_address)
    with pytest.raises(RunAborted, match="paused for lack of memory"):
        link.result(link.submit(abs, 1))
    link.close()


def test_a_worker_without_tfs_is_named_before_it_gets_a_task(cluster, monkeypatch, tmp_path):
    asked = tmp_path / "asked"

    def missing():
        if asked.exists():  # the scheduler is asked first
            raise ModuleNotFoundError("No module named 'tfs'")
        asked.touch()
        return dask_link.__version__

    monkeypatch.setattr(dask_link, "_ASK_VERSION", (missing,))
    with pytest.raises(RunAborted, match=r"the worker tcp://\S+ cannot import tfs"):
        dask_link.Link(cluster.scheduler_address)


def test_another_version_of_dask_is_one_line(monkeypatch):
    def refuse(*_, **__):
        raise TypeError("identity() got an\nunexpected argument")

    monkeypatch.setattr(distributed, "Client", refuse)
    with pytest.raises(
        RunAborted, match=r"got an unexpected argument\); does it have this version"
    ):
        dask_link.Link("tcp://127.0.0.1:1")
    assert logging.getLogger("distributed").level <= logging.CRITICAL


def test_a_lost_scheduler_is_called_that(cluster):
    link = dask_link.Link(cluster.scheduler_address)
    never = link.submit(lambda: distributed.Event("never").wait(timeout=3))
    closing = threading.Timer(0.2, cluster.sync, [cluster.scheduler.close])
    closing.start()
    with pytest.raises(RunAborted, match="lost the Dask scheduler"):
        link.result(never)
    closing.join()
    link.close()
