import math

import numpy as np
import pmt
import pytest
from flowgraphs import player, qpsk, tag, through, wait_until

from gnuradio import blocks, gr, qnoise
from scipy import special, stats

RANDOM = np.random.default_rng(5)
NOISE = (2 * RANDOM.standard_t(2, 60_000)).astype(np.float32)


def estimates(estimator, samples):
    graph, store = gr.top_block(), blocks.message_debug()
    graph.connect(player(samples), estimator)
    graph.msg_connect(estimator, "estimate", store, "store")
    graph.run()
    return [pmt.to_python(store.get_message(index)) for index in range(store.num_messages())]


def test_the_estimator_publishes_the_fit_of_each_window():
    block = qnoise.estimator_f(length=10_000, skip=15_000)
    assert math.isnan(block.kappa())
    published = estimates(block, NOISE)
    assert len(published) == block.fits() == 3
    for start, estimate in zip((0, 25_000, 50_000), published):
        nu, _, scale = stats.t.fit(NOISE[start:start + 10_000].astype(float), 2, scale=2)
        assert estimate == pytest.approx({"kappa": 1 / nu, "scale": scale}, rel=1e-3)
    assert published[-1] == {"kappa": block.kappa(), "scale": block.scale()}


def test_a_complex_estimate_has_the_scale_of_a_source():
    [estimate] = estimates(qnoise.estimator_c(30_000), NOISE.view(np.complex64))
    assert estimate == pytest.approx({"kappa": 0.5, "scale": 2 * math.sqrt(2)}, rel=0.04)


def test_windows_that_cannot_be_fitted_are_logged_once_and_skipped(capfd):
    samples = np.concatenate([np.zeros(2000), NOISE[:3000]])
    samples[2500] = np.nan
    assert len(estimates(qnoise.estimator_f(1000), samples)) == 2
    assert "".join(capfd.readouterr()).count("no estimate") == 1


@pytest.mark.parametrize("make", [qnoise.limiter_f, qnoise.llr_demapper_f, qnoise.channel_model_f,
                                  qnoise.noise_source_f])
def test_other_blocks_take_the_estimators_messages(make):
    graph, estimator, block = gr.top_block(), qnoise.estimator_f(20_000), make()
    source = player(NOISE[:20_000], repeat=True)
    graph.connect(source, estimator)
    if block.input_signature().min_streams():
        graph.connect(source, block)
    graph.connect(block, blocks.null_sink(gr.sizeof_float))
    graph.msg_connect(estimator, "estimate", block, "command")
    graph.start()
    wait_until(lambda: block.kappa() != 0)
    graph.stop()
    graph.wait()
    assert (block.kappa(), block.scale()) == (estimator.kappa(), estimator.scale())


@pytest.mark.parametrize("kappa", [-0.05, -0.5])
def test_a_negative_estimate_reaches_the_demapper_as_the_gaussian_of_its_variance(kappa):
    graph, estimator, demapper = gr.top_block(), qnoise.estimator_c(), qnoise.llr_demapper_c("qpsk")
    noise = qnoise.Generator(kappa, scale=3).complex(16384)
    source = player(noise, repeat=True)
    graph.connect(source, estimator)
    graph.connect(source, demapper, blocks.null_sink(gr.sizeof_float))
    graph.msg_connect(estimator, "estimate", demapper, "command")
    graph.start()
    wait_until(lambda: demapper.scale() != 1)
    graph.stop()
    graph.wait()
    assert estimator.kappa() < 0 == demapper.kappa()
    assert demapper.scale() == pytest.approx(noise.std(), rel=0.01)
    assert qnoise.llr_demapper_c(kappa=kappa).kappa() == kappa


@pytest.mark.parametrize("make, samples", [(qnoise.limiter_f, NOISE),
                                           (qnoise.limiter_c, NOISE.view(np.complex64))])
def test_the_limiter_clips_or_blanks_and_counts(make, samples):
    large = abs(samples) > 5
    clipper = make("clip", 5)
    clipped = np.where(large, 5 * samples / abs(samples), samples)
    np.testing.assert_allclose(through(clipper, samples).out, clipped, rtol=1e-6)
    assert np.array_equal(through(make("blank", 5), samples).out, np.where(large, 0, samples))
    assert clipper.limited() == large.sum()


def test_an_unset_threshold_follows_the_noise_scale():
    block = qnoise.limiter_c("blank", scale=0.1)
    quiet = block.threshold()
    block.set_scale(1)
    loud = block.threshold()
    assert 1 < quiet < loud
    block.set_threshold(7)
    block.set_scale(0.1)
    assert block.threshold() == 7
    block.set_threshold(None)
    assert block.threshold() == quiet


def test_real_llrs_are_the_log_ratio_of_student_densities():
    llr = through(qnoise.llr_demapper_f("bpsk", 0.5, 0.7), NOISE).out
    law = stats.t(2, scale=0.7)
    expected = law.logpdf(NOISE + 1.0) - law.logpdf(NOISE - 1.0)
    np.testing.assert_allclose(llr, expected, rtol=1e-4, atol=1e-5)


def test_complex_llrs_use_the_points_and_the_gain_input_and_keep_tags():
    points = np.array([1, 1j, -1j, -1.5])
    samples, gain = NOISE[:2000].view(np.complex64), 2 * qpsk(1000)
    block = qnoise.llr_demapper_c(points=points, kappa=0.25, scale=math.sqrt(2))
    result = through(block, samples, gain, tags=[tag(300, "frame", 1)], call_size=50)
    errors = samples[:, None] - gain[:, None] * points
    likely = stats.multivariate_t([0, 0], df=4).logpdf(np.dstack([errors.real, errors.imag]))
    expected = [special.logsumexp(likely[:, ones], 1) - special.logsumexp(likely[:, zeros], 1)
                for ones, zeros in (([2, 3], [0, 1]), ([1, 3], [0, 2]))]
    np.testing.assert_allclose(result.out, np.transpose(expected).ravel(), rtol=1e-4, atol=1e-4)
    assert result.tags == [(600, "frame", 1)] and block.bits_per_symbol() == 2


@pytest.mark.parametrize("make, arguments, reason", [
    (qnoise.llr_demapper_f, dict(mod="qpsk"), "real"),
    (qnoise.llr_demapper_c, dict(points=[]), "not 0"),
    (qnoise.llr_demapper_c, dict(mod="qpsk", points=[1, -1]), "only one of mod and points"),
    (qnoise.limiter_f, dict(threshold=-1), "threshold"),
    (qnoise.estimator_f, dict(length=0), "at least 16, not 0"),
])
def test_a_bad_receiver_is_refused_when_it_is_made(make, arguments, reason):
    with pytest.raises(ValueError, match=reason):
        make(**arguments)
