"""WAV, FLAC, file_meta_sink's and gqrx's files, as recorders and their crashes leave them."""
import json
import shutil
import struct
import sys
import warnings

import numpy as np
import pytest

from gnuradio import qnoise
from support import ROOT, cli, recording, run

LEVELS = (np.random.default_rng(1).standard_t(4, 30000) * 600).clip(-3e4, 3e4).astype("<i2")
SAMPLES = LEVELS / 32768
DATA = LEVELS.tobytes()
needs_sox = pytest.mark.skipif(not shutil.which("sox"), reason="sox is not installed")


def chunk(name, body, size=None):
    return name + struct.pack("<I", len(body) if size is None else size) + body


def fmt(channels=1, bits=16, tag=1):
    size = channels * bits // 8
    return chunk(b"fmt ", struct.pack("<HHIIHH", tag, channels, 8000, 8000 * size, size, bits))


def riff(*chunks, size=None):
    return chunk(b"RIFF", b"WAVE" + b"".join(chunks), size)


def rf64(data, size, bits=16):
    sizes = chunk(b"ds64", struct.pack("<QQQI", size + 72, size, 0, 0))
    return b"RF64\xff\xff\xff\xffWAVE" + sizes + fmt(bits=bits) + chunk(b"data", data, 2**32 - 1)


def kiwi(data):
    return riff(fmt(), *(chunk(b"kiwi", bytes(10)) + chunk(b"data", data[at:at + 2048])
                         for at in range(0, len(data), 2048)))


def both_ways(path, format, out="f32"):
    """The samples and the messages, which must be the same from a pipe as from the file."""
    words = ("-", "--scale", 0, "--out-format", out, "--quiet", "--format", format)
    named = cli("channel", path, *words)
    piped = cli("channel", "-", *words, input=path.read_bytes())
    assert named.stdout == piped.stdout
    assert named.stderr.replace(str(path), "standard input") == piped.stderr
    return np.frombuffer(named.stdout, "f4"), named.stderr


TAGS = chunk(b"LIST", b"INFO" + chunk(b"ISFT", b"one\0"))
# The file, how many samples it holds, its note, and whether it may be replaced.
WAVS = {
    "tags at both ends": (riff(fmt(), TAGS, chunk(b"data", DATA), TAGS), 30000, "", True),
    "tags past the stated end": (riff(fmt(), chunk(b"data", DATA)) + TAGS, 30000, "", True),
    "ID3 at the end": (riff(fmt(), chunk(b"data", DATA)) + b"TAG" + bytes(125), 30000, "", False),
    "an unknown chunk": (riff(fmt(), chunk(b"data", DATA), chunk(b"mine", bytes(70001)) + b"\0"),
                         30000, "", False),
    "odd, and padded or not": (riff(chunk(b"JUNK", b"odd") + b"\0", fmt(), chunk(b"JUNK", b"odd"),
                                    chunk(b"data", DATA)), 30000, "", True),
    "killed": (riff(fmt(), chunk(b"data", DATA, 0), size=8), 30000, "never finished", True),
    "killed within a sample": (riff(fmt(), chunk(b"data", DATA + b"\1", 0), size=8), 30000,
                               "within a sample", False),
    "RF64": (rf64(DATA, len(DATA)) + TAGS, 30000, "", True),
    "killed RF64": (rf64(DATA, 0), 30000, "never finished", True),
    "stale RF64": (rf64(DATA, 2000), 30000, "states 1000 samples", False),
    "stale": (riff(fmt(), chunk(b"data", DATA, 2000), size=2036), 30000, "states 1000 sam", False),
    "stale within a sample": (riff(fmt(), chunk(b"data", DATA, 2001)), 30000, "read to its", False),
    "stale by one sample": (riff(fmt(), chunk(b"data", DATA, 59998)), 30000, "read to its", False),
    "streamed": (riff(fmt(), chunk(b"data", DATA, 0x7FFFFFFF), size=0x7FFFFFFF), 30000, "", True),
    "bytes after the tags": (riff(fmt(), chunk(b"data", DATA), TAGS) + bytes(99), 30000,
                             "neither samples nor", False),
    "joined": (riff(fmt(), chunk(b"data", DATA[:400])) + riff(fmt(), chunk(b"data", DATA[400:])),
               30000, "several WAV files", True),
    "KiwiSDR": (kiwi(DATA), 30000, "", False),
    "KiwiSDR, cut in samples": (kiwi(DATA)[:-8], 29996, "cut short", False),
    "KiwiSDR, cut in a header": (kiwi(DATA)[:36 + 2074 + 5], 1024, "nor whole chunks", False),
    "KiwiSDR, cut between": (kiwi(DATA)[:36 + 2 * 2074], 2048, "cut short", False),
}


@pytest.mark.parametrize("name", WAVS)
def test_a_wav_is_read_whole_and_replaced_only_if_all_of_it_was_understood(tmp_path, name):
    stored, count, note, replaceable = WAVS[name]
    path = tmp_path / "a.wav"
    path.write_bytes(stored)
    samples, said = both_ways(path, "wav")
    assert np.array_equal(samples, SAMPLES[:count])
    assert note in said and bool(note) == bool(said)
    done = cli("channel", path, path, "--scale", 0, status=0 if replaceable else 1)
    assert path.read_bytes() == (riff(fmt(), chunk(b"data", DATA)) if replaceable else stored)
    assert replaceable or "is not replaced" in done.stderr


@pytest.mark.parametrize("start", [b"abcd\x10\0\0\0", b"~}|{zzzz", b"LIST\xff\xff\xff\x7f"])
@pytest.mark.filterwarnings("ignore:.*never finished")
def test_samples_that_spell_a_name_are_not_a_chunk(tmp_path, start):
    (tmp_path / "a.wav").write_bytes(riff(fmt(), chunk(b"data", start + DATA, 0), size=8))
    assert len(qnoise.read_samples(tmp_path / "a.wav")) == 30004


def test_tags_after_an_unfinished_header_are_not_samples(tmp_path):
    (tmp_path / "a.wav").write_bytes(riff(fmt(), chunk(b"data", DATA, 2**32 - 1), TAGS, TAGS))
    assert np.array_equal(qnoise.read_samples(tmp_path / "a.wav"), SAMPLES)


def test_a_length_that_has_wrapped_is_found(tmp_path):
    with open(tmp_path / "big.wav", "wb") as file:
        file.write(riff(fmt(2), chunk(b"data", DATA[:4000])))
        file.truncate(44 + 4000 + 2**32)
    np.ones(4, "f4").tofile(tmp_path / "in.f32")
    with pytest.warns(UserWarning, match="states 1000 samples, but that length has wrapped"):
        assert len(qnoise.read_samples(tmp_path / "big.wav", count=2000)) == 2000
    head = run("sh", "-c", "qnoise channel big.wav - --scale 0 --out-format npy | head -c 128",
               cwd=tmp_path).stdout
    assert b"(1073742824,)" in head


def test_24_bit_rf64_keeps_its_place_in_a_pipe(tmp_path):
    data = (LEVELS.astype("<i4") << 16).view("u1").reshape(-1, 4)[:, 1:].tobytes()
    (tmp_path / "a.wav").write_bytes(rf64(data, len(data), 24))
    assert np.array_equal(both_ways(tmp_path / "a.wav", "wav")[0], SAMPLES)


def test_the_kiwisdr_recording_is_all_of_its_data_chunks():
    path = recording("kiwisdr_dcf77.wav")
    stored = np.frombuffer(path.read_bytes()[36:], "u1").reshape(-1, 2074)[:, 26:].copy()
    samples = qnoise.read_samples(path)
    assert len(samples) == 351744
    assert np.array_equal(samples.view("f4") * 32768, stored.view("<i2").ravel())


XML = '<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="7074000"/></SDR-XML-Root>'


@pytest.mark.parametrize("auxi", [bytes(32) + struct.pack("<I", 7074000) + bytes(128),
                                  XML.encode("utf-16-le")], ids=["binary", "xml"])
def test_the_frequency_of_auxi_reaches_sigmf(tmp_path, auxi):
    (tmp_path / "a.wav").write_bytes(riff(fmt(2), chunk(b"auxi", auxi), chunk(b"data", DATA)))
    cli("channel", "a.wav", "b.sigmf-meta", "--scale", 0, cwd=tmp_path)
    assert json.loads((tmp_path / "b.sigmf-meta").read_text())["captures"] == [
        {"core:sample_start": 0, "core:frequency": 7074000}]


def test_a_gqrx_name_gives_the_type_rate_and_frequency(tmp_path):
    name = "gqrx_20230806_151838_428000000_200000_fc.raw"
    SAMPLES.astype("f4").tofile(tmp_path / name)
    cli("channel", name, "b.sigmf-meta", "--scale", 0, cwd=tmp_path)
    meta = json.loads((tmp_path / "b.sigmf-meta").read_text())
    assert (meta["global"]["core:datatype"], meta["global"]["core:sample_rate"],
            meta["captures"][0]["core:frequency"]) == ("cf32_le", 200000, 428000000)


def sox(*words, data):
    return run("sox", "-D", *words, input=data).stdout


RAW = ("-t", "s16", "-r", 8000, "-c", 1, "-")


@needs_sox
@pytest.mark.parametrize("words", ["-t flac", "-t flac -b 24", "-t w64", "-t wav -B",
                                   "-t wav -b 24", "-t wav -e float"])
@pytest.mark.parametrize("target", ["-", "file"])
def test_what_sox_writes_to_a_file_or_a_pipe_is_read(tmp_path, words, target):
    path = tmp_path / f"a.{words.split()[1]}"
    piped = sox(*RAW, *words.split(), path if target == "file" else "-", data=DATA)
    if target == "-":
        path.write_bytes(piped)
    assert np.array_equal(both_ways(path, path.suffix[1:])[0], SAMPLES)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert np.array_equal(qnoise.read_samples(path), SAMPLES)


@needs_sox
@pytest.mark.parametrize("encoding", ["mu-law", "a-law", "ima-adpcm", "gsm-full-rate"])
def test_a_stale_length_is_passed_in_every_encoding(tmp_path, encoding):
    path = tmp_path / "a.wav"
    try:
        sox(*RAW, "-e", encoding, path, data=DATA)
    except AssertionError as refusal:
        if "WAV49" not in str(refusal):
            raise
        pytest.skip("this sox cannot put GSM in a WAV file")
    expected = np.frombuffer(sox(path, "-t", "s16", "-", data=b""), "<i2")[:30000] / 32768
    stored = path.read_bytes()
    at = stored.index(b"data") + 4
    path.write_bytes(stored[:at] + bytes(4) + stored[at + 4:])
    assert np.array_equal(both_ways(path, "wav")[0][:30000], expected)


@needs_sox
@pytest.mark.parametrize("extension, sample_type",
                         [("flac", None), ("flac", "i16"), ("w64", "i16")])
def test_sox_reads_what_is_written(tmp_path, extension, sample_type):
    path = tmp_path / f"a.{extension}"
    qnoise.write_samples(path, SAMPLES.view(complex), sample_type=sample_type, sample_rate=8000)
    assert sox(path, "-t", "s16", "-", data=b"") == DATA
    path.write_bytes(cli("channel", path, "-", "--scale", 0).stdout)
    assert sox(path, "-t", "s16", "-", data=b"") == DATA


def test_a_damaged_flac_never_gives_wrong_samples(tmp_path):
    path = tmp_path / "a.flac"
    qnoise.write_samples(path, np.tile(SAMPLES, 4), sample_type="i16", sample_rate=8000)
    whole = path.read_bytes()
    for at in (len(whole) // 3, len(whole) - 9000):
        for stored in (whole[:at], whole[:at] + b"????" + whole[at + 4:]):
            path.write_bytes(stored)
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                try:
                    samples = qnoise.read_samples(path)
                except ValueError:
                    assert len(stored) == len(whole)
                    continue
            assert caught and len(samples) > 30000
            assert np.array_equal(samples, np.tile(SAMPLES, 4)[:len(samples)])
            cli("channel", path, path, "--scale", 0, status=1)
            assert path.read_bytes() == stored


RECORDER = """
import os, sys, numpy as np, pmt
from gnuradio import blocks, gr
values = np.fromfile("in.f32", "f4")
extra = pmt.to_pmt({"notes": ("a", 1.5), "taps": np.ones(3, "f4")})
retune = gr.python_to_tag({"offset": 100, "key": pmt.intern("rx_freq"), "value": pmt.to_pmt(433e6),
                           "srcid": pmt.PMT_F})
graph = gr.top_block()
sinks = [blocks.wavfile_sink(name, 1, 48000, form, blocks.FORMAT_PCM_16) for name, form in [
    ("a.wav", blocks.FORMAT_WAV), ("rf64.wav", blocks.FORMAT_RF64), ("a.flac", blocks.FORMAT_FLAC)]]
for sink in sinks:
    graph.connect(blocks.vector_source_f(values, True), blocks.throttle(4, 1e6), sink)
sinks.append(blocks.file_meta_sink(8, "meta.dat", 1e6, 1, blocks.GR_FILE_FLOAT, True, 7001, extra))
graph.connect(blocks.vector_source_c(values.view("c8"), True, 1, [retune]), blocks.throttle(8, 1e6),
              sinks[-1])
graph.start()
while min(sink.nitems_read(0) for sink in sinks) < 60000:
    pass
os.kill(os.getpid(), 9)
"""


def test_gnu_radios_sinks_are_read_after_a_kill(tmp_path):
    SAMPLES.astype("f4").tofile(tmp_path / "in.f32")
    run(sys.executable, "-c", RECORDER, cwd=tmp_path, status=-9)
    for name in ("a.wav", "rf64.wav", "a.flac", "meta.dat"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = qnoise.read_samples(tmp_path / name).view("f4")
        assert len(values) > 50000
        # libsndfile writes floats at a full scale of 32767.
        np.testing.assert_allclose(values, np.resize(SAMPLES, len(values)), rtol=0, atol=4e-5)
    assert np.array_equal(both_ways(tmp_path / "meta.dat", "gr-meta", "cf32")[0], values)
    shutil.copy(tmp_path / "meta.dat", tmp_path / "meta.cfile")
    cli("channel", "meta.cfile", "b.sigmf-meta", "--scale", 0, cwd=tmp_path)
    meta = json.loads((tmp_path / "b.sigmf-meta").read_text())
    assert meta["global"]["core:sample_rate"] == 1e6
    assert meta["captures"][0]["core:frequency"] == 433e6
    assert (tmp_path / "b.sigmf-data").read_bytes() == values.tobytes()
    cli("channel", "meta.dat", "meta.dat", "--scale", 0, cwd=tmp_path, status=1)


@pytest.mark.parametrize("name, magic", [
    ("z.flac", b"fLaC"), ("z.w64", b"riff"), ("z.sigmf.gz", b"\x1f\x8b"),
    ("z.sigmf.xz", b"\xfd7zXZ"), ("z.sigmf.zip", b"PK"), ("z.mat", b"MATLAB 5.0")])
@pytest.mark.parametrize("count", [0, 1001])
def test_the_format_named_is_written_and_repeats(tmp_path, name, magic, count):
    words = ("gen", "-n", count, "--type", "cf32", "--scale", 0.1)
    cli(*words, "-o", tmp_path / name)
    first = (tmp_path / name).read_bytes()
    assert first.startswith(magic)
    np.testing.assert_allclose(qnoise.read_samples(tmp_path / name),
                               np.frombuffer(cli(*words).stdout, "c8"), rtol=0, atol=2e-7)
    cli(*words, "-o", tmp_path / name, env={"TZ": "Asia/Tokyo"})
    assert (tmp_path / name).read_bytes() == first


@pytest.mark.parametrize("extension", ["flac", "w64", "mat", "sigmf.gz"])
def test_stored_files_still_open(extension):
    np.testing.assert_allclose(
        qnoise.read_samples(ROOT / "tests" / "stored" / f"noise-0.2.{extension}"),
        qnoise.Generator(scale=0.1, seed=1).complex(16), rtol=0, atol=1e-6)


@pytest.mark.parametrize("name", ["z.ogg", "z.npz", "z.cf32.gz", "z.h5"])
def test_a_format_that_cannot_be_written_is_refused(tmp_path, name):
    assert "neither read nor written" in cli("gen", "-n", 9, "-o", tmp_path / name, status=2).stderr
    assert not (tmp_path / name).exists()
