"""The user's own link in several processes."""
import multiprocessing
import os
import signal
import time

import numpy as np
import pytest
from gnuradio import qnoise


def test_processes_give_the_counts_of_one(tmp_path):
    def link(trial):
        (tmp_path / str(os.getpid())).touch()
        noise = qnoise.Generator(trial.kappa, trial.scale, seed=trial.seed).complex(2000)
        wrong = (1 + noise.real < 0).reshape(20, 100)
        return wrong.size, wrong.sum(), len(wrong), wrong.any(axis=1).sum()

    settings = {"kappa": [0, 0.5], "ebn0": [0, 4, 6], "link": link, "errors": 300}
    shared = qnoise.ber_sweep(processes=3, **settings)
    assert len(os.listdir(tmp_path)) == 3 and str(os.getpid()) not in os.listdir(tmp_path)
    alone = qnoise.ber_sweep(**settings)
    for column in ("bits", "bit_errors", "frame_errors", "ber_lo", "ber_hi", "fer_hi"):
        assert np.array_equal(shared[column], alone[column])
    assert not multiprocessing.active_children()


class Unpicklable(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def unpicklable():
    raise Unpicklable(1, 2)


@pytest.mark.parametrize("fail, raised, message", [
    (lambda: 1 / 0, ZeroDivisionError, "division"), (unpicklable, RuntimeError, "1 and 2"),
    (lambda: os._exit(7), RuntimeError, "exit code 7"), (lambda: None, ValueError, "must return"),
    (lambda: (os.kill(os.getppid(), signal.SIGINT), time.sleep(600)), qnoise.SweepInterrupted, "")
])
def test_a_failure_reaches_the_caller_and_leaves_no_process(fail, raised, message):
    with pytest.raises(raised, match=message or None):
        qnoise.ber_sweep(ebn0=0, link=lambda trial: fail(), processes=2)
    assert not multiprocessing.active_children()


def test_processes_are_for_an_own_link():
    with pytest.raises(ValueError, match="built-in links use threads"):
        qnoise.ber_sweep(ebn0=0, processes=2)
