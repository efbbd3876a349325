"""Our blocks among GNU Radio's own: its constellations, modulator, decoders and noise source."""
import numpy as np
import pytest
from flowgraphs import through
from gnuradio import analog, blocks, digital, fec, filter, gr, qnoise

SPS = 4
CONSTELLATIONS = {
    **{name: getattr(digital, "constellation_" + name)
       for name in ("bpsk", "qpsk", "dqpsk", "8psk", "8psk_natural", "16qam")},
    **{f"psk_constellation({size})": lambda size=size: digital.psk_constellation(size)
       for size in (2, 4, 8, 16)},
    **{f"qam_constellation({size}, {code})": lambda size=size, code=code:
       digital.qam_constellation(size, False, code) for size in (4, 16, 64, 256)
       for code in ("gray", "none")},
    "GRC's default object": lambda: digital.constellation_calcdist(
        [-1 - 1j, -1 + 1j, 1 + 1j, 1 - 1j], [0, 1, 3, 2], 4, 1,
        digital.constellation.AMPLITUDE_NORMALIZATION),
}


def run(source, *middle, sink):
    graph = gr.top_block()
    graph.connect(source, *middle, sink)
    graph.run()
    return np.array(sink.data())


def symbols_from_the_stock_modulator(constellation, bits):
    """Modulated, and matched-filtered at the instants where the stock pulses peak."""
    matched = filter.firdes.root_raised_cosine(1 / SPS, SPS, 1, 0.35, 11 * SPS)
    packed = np.packbits(np.concatenate([bits, np.zeros(200, np.uint8)]))
    samples = run(blocks.vector_source_b(packed), digital.generic_mod(constellation, False, SPS),
                  filter.fir_filter_ccf(1, np.array(matched) * SPS), sink=blocks.vector_sink_c())
    single = run(blocks.vector_source_c([1] + [0] * 200), filter.pfb.arb_resampler_ccf(
        SPS, filter.firdes.root_raised_cosine(32, 32, 1, 0.35, 32 * 11 * SPS), 32),
        filter.fir_filter_ccf(1, np.array(matched) * SPS), sink=blocks.vector_sink_c())
    delay = np.argmax(abs(single))
    return (samples[delay::SPS] / single[delay]).astype(np.complex64)


@pytest.mark.parametrize("make", [qnoise.llr_demapper_c, qnoise.tracker_c])
@pytest.mark.parametrize("name", CONSTELLATIONS)
def test_the_stock_modulators_bits_come_back(name, make):
    constellation = CONSTELLATIONS[name]()
    bits = np.random.default_rng(1).integers(0, 2, 2400, np.uint8)
    padded = np.concatenate([bits, np.zeros(2400, np.uint8)])
    llr = through(make(constellation, scale=0.05),
                  symbols_from_the_stock_modulator(constellation, padded)).out
    assert np.array_equal(llr[:len(bits)] > 0, bits)


@pytest.mark.parametrize("name", CONSTELLATIONS)
def test_the_stock_viterbi_decoder_mends_what_the_noise_breaks(name):
    constellation, frame = CONSTELLATIONS[name](), 1200
    message = np.random.default_rng(2).integers(0, 2, 6 * frame, np.uint8)
    code = dict(frame_size=frame, k=7, rate=2, polys=[109, 79], mode=fec.CC_TAILBITING)
    coded = run(blocks.vector_source_b(message),
                fec.extended_encoder(fec.cc_encoder_make(**code), None, "11"),
                sink=blocks.vector_sink_b()).astype(np.uint8)
    points = np.array(constellation.points())
    scale = 0.27 * min(abs(points[1:] - points[0]))
    sent = symbols_from_the_stock_modulator(constellation, np.tile(coded, 2))
    received = qnoise.apply_channel(sent, kappa=0.05, scale=scale, seed=3)
    llr = through(qnoise.llr_demapper_c(constellation, 0.05, scale), received).out[:len(coded)]
    decoded = run(blocks.vector_source_f(llr / 3), analog.rail_ff(-2.6, 2.6),
                  fec.extended_decoder(fec.cc_decoder.make(**code), None, None, "11"),
                  sink=blocks.vector_sink_b())
    assert np.count_nonzero((llr > 0) != coded) > 10
    assert len(decoded) >= 4 * frame
    assert np.mean(decoded != message[:len(decoded)]) < 0.1 * np.mean((llr > 0) != coded)


def test_the_amplitude_is_the_stock_sources():
    ours, stock = qnoise.noise_source_c(), analog.noise_source_c(analog.GR_GAUSSIAN, 1)
    powers = []
    for source in (ours, stock):
        source.set_amplitude(1e-5)
        powers.append(np.var(run(source, blocks.head(8, 100_000), sink=blocks.vector_sink_c())))
    assert powers == pytest.approx([1e-10] * 2, rel=0.02) and ours.amplitude() == 1e-5


@pytest.mark.parametrize("make, sink, kind", [
    (qnoise.noise_source_i, blocks.vector_sink_i, np.int32),
    (qnoise.noise_source_s, blocks.vector_sink_s, np.int16)])
def test_whole_number_outputs_are_rounded_and_saturate(make, sink, kind):
    source, limits = make(3, 100, seed=4), np.iinfo(kind)
    made = run(source, blocks.head(limits.bits // 8, 20_000), sink=sink())
    exact = np.rint(qnoise.Generator(3, 100, seed=4).real(20_000).astype(float))
    assert np.array_equal(made, np.clip(exact, limits.min, limits.max))
    assert source.saturated() >= np.count_nonzero(abs(exact) > limits.max + 1) > 0


@pytest.mark.parametrize("call_size", [64, 10_000_000])
def test_the_tracker_block_gives_what_numpy_gives(call_size):
    noise = dict(kappa=0.5, scale=0.3, level_time=50, band=(-0.1, 0.1))
    points = qnoise.constellation("qam16")
    received, gain = qnoise.apply_channel(points[np.random.default_rng(5).integers(0, 16, 3001)],
                                          mult_scale=0.2, return_gain=True, **noise)
    assert np.array_equal(
        through(qnoise.tracker_c("qam16", **noise), received, gain, call_size=call_size).out,
        qnoise.tracking_llr(received, "qam16", gain=gain, **noise))
