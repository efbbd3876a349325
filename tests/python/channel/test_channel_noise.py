"""Other laws, and noise with memory, as the channel's additive noise."""
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import qnoise

from support import ROOT, cli

ONES = np.ones(400_000, np.complex64)


@pytest.mark.parametrize("law", [
    dict(law="class-a", impulse_index=0.5, gamma=0.1), dict(law="k", k_shape=2),
    dict(law="bernoulli", impulse_prob=0.1, impulse_db=15), dict(kappa=0.1, level_time=20),
    dict(law="mixture", mixture_weights=[3, 1], mixture_scales=[1, 4]), dict(band=[0.1, 0.3])])
def test_the_power_snr_holds_for_every_law_and_with_memory(law):
    noise = qnoise.apply_channel(2 * ONES, snr=10, snr_def="power", **law) - 2
    assert np.mean(abs(noise) ** 2) == pytest.approx(0.4, rel=0.02)


def test_a_stable_law_has_a_geometric_snr_but_no_power():
    noise = qnoise.apply_channel(ONES, snr=0, snr_def="geometric", law="stable", alpha=1.2) - 1
    geometric = np.exp(np.mean(np.log(abs(noise.imag))))
    assert 4 * np.exp(np.euler_gamma) * geometric**2 == pytest.approx(1, rel=0.02)
    with pytest.raises(ValueError, match="infinite"):
        qnoise.Channel(snr=0, snr_def="power", law="stable", alpha=1.2)


def test_noise_with_memory_does_not_depend_on_the_calls():
    settings = dict(kappa=0.3, spectrum=[[0, 0], [0.5, -30]], level_time=100, snr=5,
                    signal_power="measure")
    channel = qnoise.Channel(**settings)
    pieces = [channel.process(piece) for piece in np.split(ONES[:9000], [1, 513, 4000])]
    assert np.array_equal(np.concatenate(pieces), qnoise.Channel(**settings).process(ONES[:9000]))


def test_a_band_in_hz_and_a_density_use_the_files_rate_and_are_recorded(tmp_path):
    qnoise.write_samples(tmp_path / "in.sigmf-meta", 0 * ONES, sample_rate=48_000)
    options = {"band-hz": "1000,7000", "density-db": "-50", "law": "k", "k-shape": "30"}
    cli("channel", "in.sigmf-meta", "out.sigmf-meta",
        *(f"--{name}={value}" for name, value in options.items()), cwd=tmp_path)
    power = abs(np.fft.fft(np.fromfile(tmp_path / "out.sigmf-data", np.complex64))) ** 2
    hertz = np.fft.fftfreq(len(ONES), 1 / 48_000)
    assert power[(hertz > 1500) & (hertz < 6500)].mean() / len(ONES) / 48_000 == pytest.approx(
        1e-5, rel=0.05)
    assert power[hertz < 0].sum() < 1e-3 * power.sum()
    metadata = json.dumps(json.loads((tmp_path / "out.sigmf-meta").read_text()))
    assert all(f'"{name}": "{value}"' in metadata for name, value in options.items())
    assert '"scale"' not in metadata and '"kappa"' not in metadata


def test_noise_that_would_not_be_added_is_pointed_out():
    with pytest.warns(UserWarning, match="no noise is added"):
        qnoise.apply_channel(ONES[:9], slope=1)
    with pytest.raises(ValueError, match="complex"):
        qnoise.apply_channel(ONES[:9].real, scale=1, band=[-0.2, 0.1])


def test_a_model_has_its_recordings_level_unless_one_is_given(tmp_path):
    model = str(ROOT / "tests" / "stored" / "model-1.json")
    own = qnoise.Channel(model=model)
    noise = own.process(0 * ONES[:5000])
    assert own.noise_scale == pytest.approx(json.loads(Path(model).read_text())["scale"])
    for level, scale in (dict(scale=1), 1), (dict(snr=20), 0.1), (dict(scale=0), 0):
        assert np.allclose(qnoise.Channel(model=model, **level).process(0 * ONES[:5000]),
                           noise * scale / own.noise_scale, rtol=1e-4, atol=1e-5 * scale)
    cli("channel", "-", "out.sigmf-meta", "--format", "cf32", "--model", model, input=bytes(40_000),
        cwd=tmp_path)
    assert (tmp_path / "out.sigmf-data").read_bytes() == noise.tobytes()
    assert "model-1.json" in (tmp_path / "out.sigmf-meta").read_text()
