"""Past a stated limit, the programs refuse within 256 MB and a second of CPU time."""
import resource

import pytest

from support import cli

CHANNEL = ("channel", "in.f32", "out.f32")
GIGABYTE = 1 << 30


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (1, 1))


def refusal(folder, *words, status):
    (folder / "in.f32").write_bytes(bytes(40))
    before = sorted(folder.iterdir())
    done = cli(*words, cwd=folder, status=status, preexec_fn=cap)
    assert sorted(folder.iterdir()) == before
    return done.stderr


@pytest.mark.parametrize("words, limit", [
    (("ber", "--ebn0", "0:1e-12:100"), "at most 100000 values"),
    (("ber", "--ebn0", "0:0.01:100", "--kappa", "0:0.01:100"), "at most 10000 points"),
    (("ber", "--ebn0", 1, "--burst", 1e8), "1 to 10000000,"),
    (("ber", "--ebn0", 1, "--frame-bits", 1e9), "1 to 100000,"),
    (("ber", "--ebn0", 1, "--sps", 1e6), "1 to 64,"),
    (("ber", "--ebn0", 1, "--threads", 1e6), "1024"),
    (("gen", "-n", 1, "--dim", 1e9), "1 to 4096,"),
    (("gen", "-n", 1, "--loc", "0:1:99999"), "1 to 4096,"),
    (("gen", "-n", 1, "--burst", 1e13), "1 to 1000000000000,"),
    ((*CHANNEL, "--mult-scale", 1, "--mult-hold", 1e13), "1 to 1000000000000,"),
    ((*CHANNEL, "--epsilon", 1e-9), "0.01 to 100,"),
], ids=str)
def test_an_option_past_its_limit_is_refused(tmp_path, words, limit):
    assert limit in refusal(tmp_path, *words, status=2)


@pytest.mark.parametrize("name, start, size, words, limit", [
    ("a.cf32", b"", GIGABYTE, (*CHANNEL, "--taps-file"), "65536"),
    ("a.txt", b"1\n" * 70000, None, (*CHANNEL, "--taps-file"), "65536"),
    ("a.txt", b"1" * (9 << 20), None, (*CHANNEL, "--taps-file"), "at most 8388608 bytes"),
    ("a.txt", b"words\n" * 3000, None, (*CHANNEL, "--taps-file"), "at most 1000 lines"),
    ("a.txt", (b"1;" * 20000 + b"\n") * 2, None, (*CHANNEL, "--taps-file"), "at most 16384"),
    ("a.npy", b"\x93NUMPY\2\0\0\0\0\x20", GIGABYTE, (*CHANNEL, "--taps-file"), "10000 bytes"),
    ("a.sigmf-meta", b"{", GIGABYTE, (*CHANNEL, "--taps-file"), "at most 67108864 bytes"),
    ("a.f64", b"", GIGABYTE, ("gen", "-n", 1, "--scale-matrix-file"), "16777216"),
    ("a.json", b"{", GIGABYTE, ("ber", "--ebn0", 1, "--resume", "-o"), "at most 16777216 bytes"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_file_past_its_limit_is_refused(tmp_path, name, start, size, words, limit):
    with open(tmp_path / name, "wb") as file:
        file.write(start)
        file.truncate(size)
    assert limit in refusal(tmp_path, *words, name, status=1)
