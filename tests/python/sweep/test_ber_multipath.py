"""A single carrier in multipath, behind its MMSE equaliser."""
import numpy as np
import pytest
from gnuradio import qnoise
from scipy import linalg, stats

TAPS = [0.8, 0.5j, -0.3 + 0.1j]


def ber(**settings):
    [row] = qnoise.ber_sweep(**{"mod": "qpsk", "errors": 5000, "threads": 1, **settings})
    return row["ber"]


def simulated_qam16(taps, ebn0_db, symbols=256, frames=400):
    """The MMSE estimate by the normal equations, with its bias taken out."""
    rng = np.random.default_rng(0)
    points = qnoise.constellation("qam16")
    channel = linalg.convolution_matrix(np.array(taps), symbols)
    power = 10 ** (-ebn0_db / 10) / 4
    matched = channel.conj().T
    weights = np.linalg.solve(matched @ channel + power * np.eye(symbols), matched)
    sent = rng.integers(16, size=(symbols, frames))
    noise = rng.standard_normal((len(channel), 2 * frames)).view(complex) * np.sqrt(power / 2)
    estimates = weights @ (channel @ points[sent] + noise) / np.diag(weights @ channel)[:, None]
    wrong = sent ^ np.argmin(abs(estimates[..., None] - points), axis=-1)
    return np.unpackbits(wrong.astype(np.uint8)).sum() / (4 * sent.size)


@pytest.mark.parametrize("taps, ebn0", [(TAPS, 10), ([0.7, 0.7], 14)], ids=["mild", "null"])
def test_the_equaliser_does_as_well_as_the_normal_equations(taps, ebn0):
    assert ber(mod="qam16", taps=taps, ebn0=ebn0, frame_bits=8000) == pytest.approx(
        simulated_qam16(taps, ebn0), rel=0.1)


def test_without_knowledge_of_the_taps_the_echoes_stay():
    assert ber(taps=TAPS, ebn0=30, csi="none") > 0.01 and ber(taps=TAPS, ebn0=30, max_bits=1e5) == 0


@pytest.mark.parametrize("sps", [1, 3, 8])
def test_a_delay_and_a_turn_cost_nothing(sps):
    assert ber(taps=[0] * 7 + [0.5j], sps=sps, ebn0=10) == pytest.approx(
        stats.norm.sf(np.sqrt(2 * 10 / 4)), rel=0.05)


def test_soft_values_after_the_equaliser_are_those_of_the_plain_link():
    coded = {"code": "wifi-ldpc:324:648", "decoder": "sum-product", "mod": "qam16", "errors": 2e4}
    assert ber(taps=[0, 10j], ebn0=-16.5, **coded) == pytest.approx(
        ber(ebn0=3.5, **coded), rel=0.15)


@pytest.mark.parametrize("settings", [{}, {"doppler": 3e-4, "frame_bits": 4000},
                                      {"doppler": 1e-4, "sps": 2}], ids=str)
def test_one_fading_path_is_rayleigh_fading(settings):
    [row] = qnoise.ber_sweep("qpsk", ebn0=5, path_delays=[3], errors=0, max_bits=1.5e6, **settings)
    truth = (1 - np.sqrt(10**0.5 / (1 + 10**0.5))) / 2
    assert row["ber_lo"] < truth < row["ber_hi"] < 1.4 * truth


def test_moving_paths_cost_little_and_give_diversity():
    eva = {"mod": "qam16", "profile": "eva", "sample_rate": 2e6, "errors": 0, "max_bits": 5e5}
    assert ber(ebn0=10, doppler_hz=200, frame_bits=20000, **eva) == pytest.approx(
        ber(ebn0=10, **eva), rel=0.3)
    assert ber(ebn0=45, doppler_hz=200, frame_bits=20000, **eva) < 2e-4
    assert ber(ebn0=15, path_delays=[0, 1, 2, 3], errors=500) < ber(ebn0=15, path_delays=[0]) / 5


@pytest.mark.parametrize("settings, message", [
    ({"profile": "eva"}, "sample_rate"), ({"taps": TAPS, "mult_scale": 1}, "jumps at every sample"),
    ({"taps": TAPS, "receiver": "tracking"}, "multipath"),
    ({"taps": TAPS, "method": "rare"}, "rare"),
    ({"doppler": 0.01}, "something to move"), ({"path_delays": [0, 1e5]}, "echoes")])
def test_what_cannot_be_equalised_is_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        qnoise.ber_sweep(ebn0=10, **settings)
