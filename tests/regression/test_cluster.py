"""A real cluster on the loopback interface."""

import os
import signal
import sys

import pytest
from support.pets import SUITE, edit
from support.profiles import files_of

from tfs.errors import GrammarError, TfsError
from tfs.regression import process_suite, run_tests
from tfs.regression.cluster import Cluster
from tfs.regression.runner import WORKER_DIED

distributed = pytest.importorskip("distributed")


class Saboteur(distributed.WorkerPlugin):
    """Kills a worker at the item `fatal` always, and at `unlucky` once."""

    def __init__(self, folder):
        self.marker = folder / "killed"

    def setup(self, worker):
        from tfs.parser import Parser

        parse, marker = Parser.parse, self.marker

        def patched(parser, text):
            if text == "fatal" or (text == "unlucky" and not marker.exists()):
                marker.touch()
                os.kill(os.getpid(), signal.SIGKILL)
            return parse(parser, text)

        Parser.parse = patched


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    import cloudpickle
    import dask

    folder = tmp_path_factory.mktemp("cluster")
    # With no retries by Dask, every death reaches our own handling of it.
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            local_directory=folder,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        cloudpickle.register_pickle_by_value(sys.modules[__name__])
        client.register_plugin(Saboteur(folder))
        yield cluster.scheduler_address, folder / "killed"


def test_a_worker_killed_midway_changes_no_analysis(tmp_path, pets, suite, cluster):
    address, killed = cluster
    killed.unlink(missing_ok=True)
    suite.write_text(SUITE * 20 + "unlucky\n" + SUITE * 20)
    alone = process_suite(pets, suite, tmp_path / "alone").profile
    spread = process_suite(pets, suite, tmp_path / "spread", scheduler=address).profile
    assert killed.exists()
    assert files_of(spread) == files_of(alone)


def test_workers_need_none_of_the_clients_files(pets, gold, cluster, monkeypatch):
    ship = Cluster._ship

    def ship_and_hide(self, *arguments):
        shipment = ship(self, *arguments)
        pets.rename(pets.with_name("hidden"))
        return shipment

    monkeypatch.setattr(Cluster, "_ship", ship_and_hide)
    assert run_tests(pets, gold=gold, scheduler=cluster[0]).passed


def test_workers_can_reduce(pets, gold, cluster):
    report = run_tests(pets, gold=gold, reduce=["compress"], scheduler=cluster[0])
    assert [(r.reduction, r.passed) for r in report.results] == [(None, True), ("compress", True)]


def test_a_broken_grammar_is_reported_by_its_own_path(pets, gold, cluster):
    edit(pets / "types.tdl", "past := tense", "past := tnese")
    with pytest.raises(GrammarError, match=f"^{pets}/types.tdl:5"):
        run_tests(pets, gold=gold, scheduler=cluster[0])


def test_an_item_that_kills_every_worker_costs_only_itself(pets, suite, cluster):
    suite.write_text(SUITE + "fatal\n" + SUITE)
    comparison = run_tests(pets, testsuite=suite, scheduler=cluster[0]).results[0].comparison
    assert [(item.id, reason) for item, reason in comparison.undecided] == [(6, WORKER_DIED)]
    assert comparison.after.covered == 6


def test_a_bad_address_is_explained(pets, gold):
    with pytest.raises(TfsError, match="cannot reach a Dask scheduler"):
        run_tests(pets, gold=gold, scheduler="nonsense://")
