"""VOLK's conversions give NumPy's bytes and counts, whichever of its kernels runs."""
import re

import numpy as np
import pytest

from support import cli


@pytest.mark.parametrize("env", [{}, {"VOLK_GENERIC": "1"}], ids=["simd", "generic"])
@pytest.mark.parametrize("name, dtype, zero", [
    ("i16", "<i2", 0), ("i16_be", ">i2", 0), ("i8", "i1", 0), ("u8", "u1", 127.5),
    ("u16", "<u2", 32767.5)])
@pytest.mark.parametrize("prefix, parts", [("", 1), ("c", 2)])
def test_every_level_and_tie_and_their_neighbours(env, name, dtype, zero, prefix, parts):
    limits = np.iinfo(dtype)
    full_scale = 2**(limits.bits - 1)
    halves = np.float32(np.arange(-2 * full_scale - 4, 2 * full_scale + 5) / 2 / full_scale)
    values = np.random.default_rng(1).permutation(np.concatenate([
        halves, np.nextafter(halves, 9, dtype="f4"), np.nextafter(halves, -9, dtype="f4"),
        np.float32([3e38, -3e38, 7e4, -7e4, 1e-30] * 7)]))
    exact = values.astype(float) * full_scale + zero
    stored = np.clip(np.rint(exact), limits.min, limits.max).astype(dtype)
    beyond = ((exact < limits.min - 0.5) | (exact > limits.max + 0.5)).reshape(-1, parts)

    def convert(data, source, target):
        return cli("channel", "-", "-", "--scale", 0, "--format", prefix + source, "--out-format",
                   prefix + target, input=data.tobytes(), env=env)

    done = convert(values, "f32", name)
    assert done.stdout == stored.tobytes()
    assert int(re.search(r"(\d+) of \d+ samples sat", done.stderr)[1]) == beyond.any(axis=1).sum()
    assert np.array_equal(np.frombuffer(convert(stored, name, "f32").stdout, "f4"),
                          (stored.astype(float) - zero) / full_scale)
