"""C, NumPy, the blocks and the programs agree on what they refuse, and on what a seed means."""
import math

import numpy as np
import pytest
from gnuradio import qnoise

from support import ROOT, cli, run

REFUSALS = [(dict(kappa=-1.5), "-1.5"), (dict(kappa=math.nan), "nan"), (dict(q=3), "not 3"),
            (dict(scale=-2), "-2"), (dict(rho=1.5), "1.5"), (dict(kappa=0.25, q=1.4), "kappa"),
            (dict(kappa=-0.5, burst=4), "-0.5"), (dict(iq="both"), "both"),
            (dict(kappa=0.5, snr=10, snr_def="power"), "0.5")]


@pytest.fixture(scope="module")
def c_program(tmp_path_factory):
    program = tmp_path_factory.mktemp("c") / "settings"
    flags = run("pkg-config", "--cflags", "--libs", "qnoise").stdout.decode().split()
    run("cc", "-std=c11", ROOT / "tests/programs/settings.c", *flags, "-o", program)
    return lambda settings, **options: run(
        program, *(word for pair in settings.items() for word in pair), **options)


def as_flags(settings):
    return [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]


@pytest.mark.parametrize("settings, named", REFUSALS, ids=str)
def test_a_bad_parameter_is_refused_in_the_same_words(c_program, settings, named, tmp_path):
    words = c_program(settings, status=1).stderr.strip()
    assert named in words

    is_channel = "snr" in settings
    makers = [qnoise.Channel] + ([qnoise.channel_model] if is_channel else
                                 [qnoise.Generator, qnoise.noise_source_c])
    for make in makers:
        with pytest.raises(ValueError) as refusal:
            make(**settings)
        assert str(refusal.value) == words

    np.ones(4, np.complex64).tofile(tmp_path / "in.cf32")
    level = [] if is_channel or "scale" in settings else ["--scale=1"]
    commands = [["channel", "in.cf32", "out.cf32", *level, *as_flags(settings)]]
    if not is_channel:
        commands.append(["gen", "-n1", "--type=cf32", *as_flags(settings)])
    if "scale" not in settings:
        commands.append(["ber", *(flag.replace("--snr=", "--ebn0=") for flag in as_flags(
            {"snr": 10, **settings}))])
    for command in commands:
        assert cli(*command, status=2, cwd=tmp_path).stderr == f"qnoise {command[0]}: {words}\n"


def test_a_seed_means_the_same_everywhere(c_program):
    noise, counts = {}, {}
    for seed in (-1, 0, 2**53, 2**53 + 1, 2**64 - 1):
        noise[seed] = c_program(dict(kappa=0.25, seed=seed)).stdout
        assert noise[seed] == qnoise.Generator(0.25, seed=seed).complex(100).tobytes()
        assert noise[seed] == cli("gen", "-n100", "--type=cf32", "--nu=4", f"--seed={seed}").stdout

        silence = np.zeros(100, np.complex64)
        assert qnoise.apply_channel(silence, scale=1, seed=seed).tobytes() == cli(
            "channel", "-", "-", "--format=cf32", "--scale=1", f"--seed={seed}",
            input=silence.tobytes()).stdout

        counts[seed] = qnoise.ber_sweep(ebn0=0, errors=0, max_bits=1e6, seed=seed)[0]["bit_errors"]
        assert f",{counts[seed]}," in cli("ber", "--ebn0=0", "--errors=0", "--max-bits=1e6",
                                          f"--seed={seed}").stdout.decode()
    for made in (noise, counts):
        assert made[-1] == made[2**64 - 1] and len(set(made.values())) == 4
