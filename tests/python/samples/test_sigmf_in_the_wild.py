"""SigMF as other programs write it, compressed archives, and the schema for what we write."""
import gzip
import hashlib
import io
import json
import lzma
import resource
import struct
import tarfile
import warnings
import zipfile

import numpy as np
import pytest

from gnuradio import qnoise
from support import cli

DATA = np.random.default_rng(1).integers(-9000, 9000, 80000).astype("<i2").tobytes()
SAMPLES = (np.frombuffer(DATA, "<i2") / 32768).view(complex)


def metadata(capture=(), annotation=(), **more):
    return {"global": {"core:datatype": "ci16_le", "core:version": "1.0.0",
                       **{f"core:{key}": value for key, value in more.items()}},
            "captures": [{"core:sample_start": 0, **dict(capture)}],
            "annotations": [{"core:sample_start": 5, **dict(annotation)}]}


def carried(folder, meta, *words, data=DATA):
    (folder / "a.sigmf-meta").write_text(json.dumps(meta))
    (folder / "a.sigmf-data").write_bytes(data)
    said = cli("channel", "a.sigmf-meta", "b.sigmf-meta", "--scale", 0, "--quiet", *words,
               cwd=folder).stderr
    result = json.loads((folder / "b.sigmf-meta").read_text(), parse_constant=pytest.fail)
    del result["global"]["qnoise:history"]
    assert result["global"]["core:extensions"].pop()["name"] == "qnoise"
    if not result["global"]["core:extensions"]:
        del result["global"]["core:extensions"]
    return result, said


@pytest.mark.parametrize("given, expected, note", [
    (metadata(sample_rate="2e6"), metadata(sample_rate=2e6), ""),
    (metadata(sample_rate=np.nan), metadata(), "rate is unknown"),
    (metadata({"core:frequency": np.nan}), metadata(), "core:frequency is left out"),
    (metadata({"core:frequency": "1e8"}), metadata({"core:frequency": 1e8}), ""),
    (metadata({"core:frequency": 3e14}), metadata(), "core:frequency is left out"),
    (metadata({"my:ns": 2**64 - 1, "my:text": "NaN 18446744073709551615 \" NaN"}), None, ""),
    (metadata({"my:gain": -np.inf}), metadata({"my:gain": None}), ""),
    (metadata({"core:global_index": 2**64 - 1}), metadata(), "core:global_index is left out"),
    (metadata(annotation={"core:sample_count": 2**63, "core:label": 7}), metadata(), "core:label"),
    (metadata({"core:sample_start": 2**63}, {"core:sample_start": 2**63 + 5}, offset=2**63),
     metadata(), "core:offset"),
    (metadata({"core:datetime": ""}, geolocation=[1, 2], author=None), metadata(), "core:author"),
    ({**metadata(), "notes": []}, metadata(), "notes is left out"),
    (metadata(version="1.0"), metadata(version="1.2.0"), ""),
    (metadata(extensions=[{"name": "x", "url": "y"}]),
     metadata(extensions=[{"name": "x", "version": "0.0.0", "optional": True}]), ""),
])
def test_odd_metadata_is_read_and_written_as_the_schema_allows(tmp_path, given, expected, note):
    result, said = carried(tmp_path, given)
    assert result == (expected or given)
    assert note in said and bool(note) == bool(said)


@pytest.mark.parametrize("rate", [0.5, 1e13])
def test_a_rate_that_the_schema_forbids_is_kept_under_our_own_key(tmp_path, rate):
    result, said = carried(tmp_path, metadata(sample_rate=8), "--sample-rate", rate)
    assert "core:sample_rate" not in result["global"] and "from 1 to 1e12" in said
    assert carried(tmp_path, result)[0]["global"]["qnoise:sample_rate"] == rate


@pytest.mark.parametrize("head, tail", [(b"", b""), (b"head", b"tail" * 99)])
def test_the_hash_is_checked_wherever_the_file_is_read(tmp_path, head, tail):
    data = head + DATA + tail
    meta = metadata({"core:header_bytes": len(head)}, trailing_bytes=len(tail),
                    sha512=hashlib.sha512(data).hexdigest().upper())
    assert carried(tmp_path, meta, data=data)[1] == ""
    assert "do not match core:sha512" in carried(tmp_path, meta, data=data[:-1] + b"?")[1]
    path = tmp_path / "a.sigmf-meta"
    with pytest.warns(UserWarning, match="core:sha512"):
        qnoise.read_samples(path)
    for words in (("fit", path), ("channel", path, "-", "--snr", 3),
                  ("channel", tmp_path / "b.sigmf-meta", "-", "--snr", 3, "--noise-file", path)):
        assert cli(*words).stderr.count("core:sha512") == 1
    assert "not replaced" in cli("channel", path, path, "--scale", 0, status=1).stderr


def packed(extension, members):
    stream = io.BytesIO()
    if extension == "zip":
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(name, data)
        return stream.getvalue()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return {"gz": gzip, "xz": lzma}[extension].compress(stream.getvalue())


MEMBERS = {"é/._a.sigmf-data": b"", "é/a.sigmf-data": DATA,
           "é/a.sigmf-meta": json.dumps(metadata()).encode()}


@pytest.mark.parametrize("extension", ["gz", "xz", "zip"])
def test_compressed_archives_agree_with_python(tmp_path, extension):
    path = tmp_path / f"ü.sigmf.{extension}"
    path.write_bytes(packed(extension, MEMBERS))
    assert np.array_equal(qnoise.read_samples(path), SAMPLES)
    assert cli("channel", "-", "-", "--format", f"sigmf.{extension}", "--snr", 200,
               input=path.read_bytes(), env={"LC_ALL": "C"}).stdout == DATA
    cli("channel", path, path, "--snr", 200)
    if extension == "zip":
        assert zipfile.ZipFile(path).read("ü/ü.sigmf-data") == DATA
    else:
        with tarfile.open(path, f"r:{extension}") as archive:
            assert archive.extractfile("ü/ü.sigmf-data").read() == DATA


@pytest.mark.parametrize("extension", ["gz", "xz", "zip"])
def test_a_damaged_archive_is_refused(tmp_path, extension):
    whole = packed(extension, MEMBERS)
    path = tmp_path / f"a.sigmf.{extension}"
    for at in range(5000, len(whole) - 1000, 20011):
        for stored in (whole[:at], whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:]):
            path.write_bytes(stored)
            with pytest.raises(ValueError, match="damaged|not a whole|holds 0"):
                qnoise.read_samples(path)


def test_an_archive_with_other_files_is_read_but_not_replaced(tmp_path):
    path = tmp_path / "a.zip"
    path.write_bytes(packed("zip", {**MEMBERS, "README": b"precious"}))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.array_equal(qnoise.read_samples(path), SAMPLES)
    assert "other files" in cli("channel", path, path, "--scale", 0, status=1).stderr


def bomb_of_tar():
    entry = tarfile.TarInfo("a.sigmf-data")
    entry.size = 2**33 - 1
    return gzip.compress(entry.tobuf()) + gzip.compress(bytes(2**22)) * 2048


def bomb_of_flac():
    stream = cli("gen", "-n", 10, "--format", "flac").stdout
    return stream[:21] + bytes([stream[21] | 1]) + stream[22:]  # 2^32 samples


def bomb_of_mat():
    variable = gzip.zlib.compress(struct.pack("<II", 14, 2**31) + bytes(99))
    return b" " * 124 + b"\0\1IM" + struct.pack("<II", 15, len(variable)) + variable


@pytest.mark.parametrize("name, make", [("a.sigmf.gz", bomb_of_tar), ("a.flac", bomb_of_flac),
                                        ("a.mat", bomb_of_mat)])
def test_input_that_would_expand_past_the_limit_is_refused_at_once(tmp_path, name, make):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (1, 1))

    (tmp_path / name).write_bytes(make())
    assert "1073741824 bytes" in cli("ber", "--ebn0", 1, "--noise-file", tmp_path / name, status=1,
                                     preexec_fn=cap).stderr
