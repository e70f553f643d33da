import time

import pytest

from numeric.errors import InputError
from numeric.inference import cluster
from numeric.inference.parallel import run_all

distributed = pytest.importorskip("distributed")


@pytest.mark.slow
def test_a_cluster_that_loses_its_workers_is_a_plain_error(monkeypatch):
    monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 1.5)
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as local, pytest.raises(InputError, match="lost all its workers"):
        run_all(time.sleep, [0.1] * 500, scheduler=local.scheduler_address, progress=lambda *_: local.scale(0))
