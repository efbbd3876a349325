import numpy as np
import pmt
import pytest
from flowgraphs import first_samples, post
from gnuradio import analog, blocks, gr, qnoise
from scipy import stats
from support import cli

COUNT = 20_000


def generated(*flags):
    return cli("gen", "-n", COUNT, *flags).stdout


@pytest.mark.parametrize("make, flags", [
    (lambda: qnoise.noise_source_f(0.25, 2.0, -1.0, 7), "--kappa 0.25 --scale 2 --loc -1 --seed 7"),
    (lambda: qnoise.noise_source_f(q=2.75, burst=16, stream=3), "--q 2.75 --burst 16 --stream 3"),
    (lambda: qnoise.noise_source_c(nu=3), "--type cf32 --nu 3"),
    (lambda: qnoise.noise_source_c(-0.5, 3.0, "independent", 0.5, 9),
     "--type cf32 --kappa -0.5 --scale 3 --iq independent --rho 0.5 --seed 9"),
    (lambda: qnoise.vector_source(5, 1.0), "--dim 5 --kappa 1"),
])
@pytest.mark.parametrize("call_size", [37, 100_000])
def test_a_source_gives_the_bytes_of_the_program(make, flags, call_size):
    assert first_samples(make(), COUNT, call_size).tobytes() == generated(*flags.split())


@pytest.mark.parametrize("make, method, settings", [
    (qnoise.noise_source_f, "real", dict(kappa=100, burst=7, loc=2, stream=5)),
    (qnoise.noise_source_c, "complex", dict(q=1.4, scale=3, rho=-0.5, loc=1, loc2=2)),
    (qnoise.pair_source, "pair", dict(nu=1, scale2=4, loc2=-1, iq="independent")),
    (qnoise.vector_source, "vector", dict(kappa=-0.2, scale_matrix=np.eye(4) + 1, seed=8)),
])
def test_a_source_gives_the_bytes_of_the_generator(make, method, settings):
    expected = getattr(qnoise.Generator(**settings), method)(COUNT)
    expected = np.stack(expected, 1) if method == "pair" else expected
    assert first_samples(make(**settings), COUNT, 1001).tobytes() == expected.tobytes()


@pytest.mark.parametrize("seed", [-1, 0, 2**53 + 1, 2**64 - 1, np.uint64(2**63 + 1)])
def test_a_seed_means_the_same_as_in_the_program(seed):
    expected = generated("--seed", seed)
    by_setter, by_message = qnoise.noise_source_f(seed=5), qnoise.noise_source_f(seed=5)
    by_setter.set_seed(seed)
    number = pmt.from_long(seed) if seed < 0 else pmt.from_uint64(int(seed))
    post(by_message, pmt.cons(pmt.intern("seed"), number))
    for source in (qnoise.noise_source_f(seed=seed), by_setter, by_message):
        assert first_samples(source, COUNT).tobytes() == expected
        assert source.seed() == int(seed) % 2**64


def test_the_complex_gaussian_has_the_power_of_the_stock_source():
    ours = first_samples(qnoise.noise_source_c(scale=3), 100_000)
    stock = first_samples(analog.noise_source_c(analog.GR_GAUSSIAN, 3), 100_000)
    assert np.mean(ours**2) == pytest.approx(np.mean(stock**2), rel=0.02)


def test_each_output_of_the_pair_has_its_own_location_and_scale():
    source = qnoise.pair_source(kappa=0.1, scale=2, scale2=5, loc=1, loc2=-3, rho=0.6)
    first, second = first_samples(source, 100_000).T
    assert stats.kstest(first, stats.t(10, 1, 2).cdf).pvalue > 0.001
    assert stats.kstest(second, stats.t(10, -3, 5).cdf).pvalue > 0.001
    assert stats.kstest(second, stats.norm(-3, 5).cdf).pvalue < 1e-6
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(0.6, abs=0.01)


def test_vectors_have_the_location_and_scale_matrix_given():
    matrix = [[4, 1, 0], [1, 2, -1], [0, -1, 3]]
    source = qnoise.vector_source(kappa=0.1, scale_matrix=matrix, loc=[1, 2, 3])
    vectors = first_samples(source, 100_000)
    assert vectors.mean(axis=0) == pytest.approx([1, 2, 3], abs=0.03)
    assert np.cov(vectors.T) * (1 - 2 * 0.1) == pytest.approx(np.array(matrix), abs=0.08)
    assert source.dim() == 3 and source.scale_matrix().tolist() == matrix


@pytest.mark.parametrize("arguments, reason", [
    (dict(scale_matrix=[[1, 2], [2, 1]]), "positive definite"),
    (dict(dim=3, scale_matrix=np.eye(2)), "9 values for dim = 3, not 4"),
    (dict(dim=3, loc=[1, 2]), "3 values for dim = 3, not 2"),
    (dict(scale_matrix=[[1, 0, 0, 1]]), r"shape \(1, 4\)"),
    (dict(dim=4, kappa=-0.5), "at least -1/4"),
    (dict(dim=0), "dim"),
    (dict(dim=4097), "4096"),
    (dict(dim=2**32, scale_matrix=[]), "4096"),
])
def test_a_bad_vector_source_is_refused_with_the_reason(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        qnoise.vector_source(**arguments)


def test_a_setter_changes_the_law_and_keeps_the_position():
    source, sink = qnoise.noise_source_f(seed=3), blocks.vector_sink_f()
    graph = gr.top_block()
    head = blocks.head(gr.sizeof_float, 1000)
    graph.connect(source, head, sink)
    graph.run()
    position = source.nitems_written(0)
    source.set_kappa(1)
    del graph
    expected = generated("--seed", 3, "--kappa", 1, "--offset", position)
    assert first_samples(source, COUNT).tobytes() == expected


def test_saturated_values_are_counted():
    source = qnoise.noise_source_f(kappa=100)
    held = np.sum(abs(first_samples(source, COUNT)) == np.finfo(np.float32).max)
    assert source.saturated() >= held > 0
