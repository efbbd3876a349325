import copy
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio.qnoise import Generator

from support import cli, run


def test_q_and_nu_name_the_same_shape():
    assert Generator(nu=4).kappa == 0.25 and Generator(q=2).kappa == 1
    assert Generator(q=-np.inf).kappa == -1 and Generator(nu=np.inf).kappa == 0
    assert Generator(q=2.999998).kappa <= 1e6 and Generator(nu=1e-6).kappa == 1e6


def test_out_is_filled_in_place_with_the_same_noise():
    out = np.empty((4, 25), np.complex128)
    assert Generator(0.25).complex(out=out) is out
    assert np.array_equal(out.ravel(), Generator(0.25).complex(1e2, np.complex128))


@pytest.mark.parametrize("arguments, words", [
    (dict(out=np.empty(8, np.float32)[::2]), "C-contiguous"),
    (dict(out=np.frombuffer(bytes(8), np.float32)), "writable"),
    (dict(out=np.empty(4, np.int32)), "float32 or float64, not int32"),
    (dict(out=np.empty(4, np.dtype("f4").newbyteorder())), "float32 or float64"),
    (dict(n=5, out=np.empty(4)), r"shape \(5,\), not \(4,\)"),
    (dict(dtype="f4", out=np.empty(4)), "out holds float64"),
    (dict(n=-1), "whole number"), (dict(n=1.5), "whole number")])
def test_an_unusable_output_is_refused_and_no_noise_is_used_up(arguments, words):
    generator = Generator()
    with pytest.raises(ValueError, match=words):
        generator.real(**arguments)
    assert generator.position == 0


def test_empty_requests_give_empty_arrays():
    assert Generator().real(0).shape == (0,) and Generator(dim=3).vector(0).shape == (0, 3)


def test_add_works_in_place():
    signal = np.ones(100, np.complex64)
    assert Generator(0.25).add(signal) is signal
    assert np.array_equal(signal, 1 + Generator(0.25).complex(100))


def test_a_complex_location_sets_i_and_q():
    assert np.all(Generator(7, scale=0, loc=1 - 2j).complex(10) == 1 - 2j)


@pytest.mark.parametrize("clone", [copy.copy, lambda g: pickle.loads(pickle.dumps(g))])
def test_a_copy_goes_on_where_the_original_was(clone):
    generator = Generator(100, seed=2**64 - 1, burst=3, scale_matrix=[[2, 1], [1, 2]])
    generator.vector(1001)
    twin = clone(generator)
    assert twin.saturated == generator.saturated > 0
    assert np.array_equal(twin.vector(50), generator.vector(50))


def test_configure_keeps_the_position_and_is_all_or_nothing():
    generator = Generator(0.25)
    generator.real(10)
    generator.configure(q=2, scale=3)
    with pytest.raises(ValueError):
        generator.configure(kappa=0, scale=-1)
    with pytest.raises(TypeError, match="no setting 'sigma'"):
        generator.configure(sigma=1)
    assert generator.kappa == 1
    assert np.array_equal(generator.real(10), Generator(**generator.settings).real(20)[10:])


@pytest.mark.parametrize("matrix, words", [
    ([[1, 0.5], [0.4, 1]], r"symmetric, but entry \(0, 1\) is 0.5"),
    ([[1, 2], [2, 1]], "positive definite, but its leading 2 x 2"),
    ([[0.1, 0.3], [0.3, 0.9]], "singular"),
    ([[1, 0], [0, -1]], r"diagonal entry \(1, 1\) is -1"),
    ([[1, np.nan], [np.nan, 1]], "finite"),
    ([[1, 0, 0], [0, 1, 0]], r"shape \(2, 2\), not \(2, 3\)")])
def test_a_bad_scale_matrix_is_refused_with_the_reason(matrix, words):
    with pytest.raises(ValueError, match=words):
        Generator(scale_matrix=matrix)


def test_threads_that_share_a_generator_get_each_sample_once():
    generator = Generator(0.25)
    with ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(generator.real, [20_000] * 40))
    assert np.array_equal(np.sort(np.concatenate(parts)), np.sort(Generator(0.25).real(800_000)))


def test_python_runs_while_a_buffer_is_being_filled():
    out = np.zeros(20_000_000)
    worker = threading.Thread(target=Generator().real, kwargs=dict(out=out))
    worker.start()
    while out[0] == 0 and worker.is_alive():
        pass
    half_written = out[-1] == 0
    worker.join()
    assert half_written and out[-1] != 0


def test_a_kernel_that_is_not_there_is_refused():
    assert b"kernel in use: generic" in cli("info", env={"QNOISE_ISA": "generic"}).stdout
    assert "QNOISE_ISA must be generic" in cli("info", env={"QNOISE_ISA": "mmx"}, status=2).stderr


@pytest.mark.parametrize("work", [
    "qnoise.Generator().real(10_000)", "qnoise.apply_channel([1j] * 100, scale=1)",
    "qnoise.ber_sweep(ebn0=0, link=lambda trial: time.sleep(1e-4) or (1, 0))"])
def test_python_exits_cleanly_while_a_daemon_thread_works(work):
    run(sys.executable, "-c", f"""if True:
        import threading, time
        from gnuradio import qnoise
        def keep_working():
            while True:
                {work}
        threading.Thread(target=keep_working, daemon=True).start()
        time.sleep(0.05)""")
