"""Every feature of a sweep with every other, by a seeded sample."""
import math
import os
import random

from gnuradio import qnoise

from support import ROOT

RECORDING = qnoise.Generator(0.4, burst=10, seed=1).complex(20000)
SAMPLES = int(os.environ.get("QNOISE_COMBINATIONS", 100))


def one_of(name, *values):
    return [{name: value} for value in values]


# Each family with the chance that it is used.
FAMILIES = [
    (0.8, one_of("mod", "qpsk", "qam16", "psk8", "ook", "dpsk4", "apsk32", "qam256",
                 [2, 1j, -1, -1j])),
    (0.6, [*one_of("code", "v27", "v27p34", "h74", "rs8", "nr-ldpc:101:250", "nr-polar:37:100"),
           {"code": "wifi-ldpc:324:648", "decoder": "sum-product", "iterations": 3},
           {"code": "nr-polar:64:128", "decoder": "sc"}, {"code": "v29", "interleaver": "random"}]),
    (0.7, one_of("receiver", "hard", "gaussian", "clip", "blank", "exact", "tracking",
                 "iterative")),
    (0.8, [*one_of("kappa", -0.5, 0.3, 1, 40), {"law": "stable", "alpha": [0.3, 1.7]},
           {"law": "class-a", "impulse_index": 0.1, "gamma": 0.01}, {"law": "k", "k_shape": 0.5},
           {"law": "bernoulli", "impulse_prob": 0.02, "impulse_db": 30},
           {"law": "mixture", "mixture_weights": [9, 1], "mixture_scales": [1, 10]},
           {"recording": RECORDING}, {"model": ROOT / "tests/fuzz/corpus/model/two-layers"}]),
    (0.3, [{"burst": 50}, {"level_time": 200}, {"band": [0.1, 0.3]}, {"slope": 1}, {"hurst": 0.8}]),
    (0.15, [{"iq": "independent"}, {"rho": 0.5}]),
    (0.55, [{"sps": 3}, {"ofdm": 64}, {"ofdm": 60, "cp": 8, "carriers": 40},
            {"ofdm": 2048, "cp": 64, "pilots": 8}]),
    (0.5, [{"taps": [1, 0.4j, 0.1]}, {"path_delays": [0, 2.5]}, {"mult_mean": 0.5},
           {"mult_scale": 0.3, "mult_hold": 700}, {"mult_scale": 0.2, "mult_real": True},
           {"mult_mean": 0, "mult_scale": 1, "mult_kappa": 0.3, "doppler": 1e-4},
           {"profile": "epa", "sample_rate": 5e6, "doppler_hz": 100}]),
    (0.25, [{"csi": "none"}, {"csi": "pilots"}, {"receiver_kappa": 0.5}, {"threshold": 2},
            {"receiver_law": "stable", "receiver_alpha": 1.5}, {"method": "rare"}]),
    (0.3, [{"frame_bits": 1}, {"frame_bits": 333}, {"snr_def": "geometric"}, {"snr_def": "power"},
           {"frame_errors": 5}]),
    (0.1, one_of("ebn0", -300, 900)),
]


def sample(seed):
    rng = random.Random(seed)
    settings = {"ebn0": 8, "max_bits": 8000, "seed": seed}
    for chance, choices in FAMILIES:
        settings.update(rng.choice(choices) if rng.random() < chance else {})
    return settings


def rows_or_reason(settings, threads):
    try:
        return [{**row, "seconds": 0} for row in qnoise.ber_sweep(threads=threads, **settings)]
    except ValueError as error:
        return str(error)


def test_each_combination_repeats_on_any_threads_or_is_refused_with_a_reason():
    ran = 0
    for settings in map(sample, range(SAMPLES)):
        result = rows_or_reason(settings, 1)
        assert result == rows_or_reason(settings, 3), settings
        if isinstance(result, str):
            words = [*settings, *map(str, settings.values()), "replayed"]
            assert any(word.lower() in result.lower() for word in words), (settings, result)
            continue
        ran += 1
        for row in result:
            assert 0 <= row["ber_lo"] <= row["ber"] <= row["ber_hi"] <= 1, settings
            if row["ber_theory"] is not None:
                slack = 2 * (row["ber_hi"] - row["ber_lo"])
                assert math.isclose(row["ber"], row["ber_theory"], abs_tol=slack), settings
    assert ran > SAMPLES / 2
