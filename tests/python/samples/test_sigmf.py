"""SigMF recordings: what is read, what carries over, and what is recorded."""
import json
import tarfile

import numpy as np
import pytest

from gnuradio import qnoise
from support import cli

STORED = np.arange(2000, dtype="<i2")
SAMPLES = STORED.reshape(-1, 2) @ [1, 1j] / 32768


def metadata(**more):
    return {
        "global": {"core:datatype": "ci16_le", "core:version": "1.0.0", "core:sample_rate": 2e6,
                   "core:description": 'a "quoted" µ\n', "antenna:gain": 0.1 + 0.2,
                   "core:extensions": [{"name": "antenna", "version": "1.0.0", "optional": True}],
                   **{f"core:{key}": value for key, value in more.items()}},
        "captures": [{"core:sample_start": 0, "core:frequency": 868.3e6},
                     {"core:sample_start": 500, "core:global_index": 700}],
        "annotations": [{"core:sample_start": 100, "core:sample_count": 50, "core:label": "burst"},
                        {"core:sample_start": 999, "core:sample_count": 1}],
    }


@pytest.fixture
def save(tmp_path):
    def write(meta, data=STORED.tobytes(), encoding="utf-8"):
        (tmp_path / "in.sigmf-meta").write_text(json.dumps(meta, ensure_ascii=False), encoding)
        (tmp_path / "in.sigmf-data").write_bytes(data)
        return tmp_path / "in.sigmf-meta"
    return write


def through_channel(path, *words):
    output = path.with_name("out.sigmf-meta")
    cli("channel", path, output, *words)
    return json.loads(output.read_text())


@pytest.mark.parametrize("datatype, dtype", [
    ("rf32_le", "<f4"), ("rf64_be", ">f8"), ("cf32_be", ">f4"), ("ri32_le", "<i4"), ("ci8", "i1")])
def test_datatypes_are_read_from_either_files_name(save, datatype, dtype):
    stored = np.arange(-50, 50).astype(dtype)
    path = save(metadata(datatype=datatype), stored.tobytes(), "utf-8-sig")
    values = stored / (1.0 if "f" in dtype else 2.0**(8 * stored.itemsize - 1))
    expected = values[::2] + 1j * values[1::2] if datatype[0] == "c" else values
    assert np.array_equal(qnoise.read_samples(path), expected)
    assert np.array_equal(qnoise.read_samples(path.with_suffix(".sigmf-data")), expected)
    assert np.array_equal(qnoise.read_samples(path.with_suffix(""), "sigmf"), expected)


def test_metadata_carries_over_without_the_old_hash(save):
    path = save(metadata(sha512="0" * 128))
    result = through_channel(path, "--scale", 0)
    assert path.with_name("out.sigmf-data").read_bytes() == STORED.tobytes()
    assert result["global"].pop("qnoise:history")[0]["version"] == qnoise.__version__
    assert result["global"]["core:extensions"].pop() == {"name": "qnoise", "version": "1.0.0",
                                                         "optional": True}
    assert result == metadata()


@pytest.mark.parametrize("offset", [0, 2**60 + 1])
def test_indices_follow_their_samples_through_resampling(save, offset):
    meta = metadata(offset=offset)
    for segment in meta["captures"] + meta["annotations"]:
        segment["core:sample_start"] += offset
    meta["captures"][1]["core:global_index"] += offset
    pulse = np.zeros((1000, 2), "<i2")
    pulse[100:150, 0] = 10000
    path = save(meta, pulse.tobytes())
    result = through_channel(path, "--epsilon", 1.25)
    assert result["captures"][1] == {"core:sample_start": offset + 400,
                                     "core:global_index": offset + 600}
    burst, last = result["annotations"]
    output = qnoise.read_samples(path.with_name("out.sigmf-meta"))
    high = np.flatnonzero(output.real > 5000 / 32768)
    assert (burst["core:sample_start"], burst["core:sample_count"]) == (offset + int(high[0]),
                                                                        high.size)
    assert last == {"core:sample_start": offset + output.size - 1, "core:sample_count": 1}


@pytest.mark.parametrize("seed", [-1, 2**53 + 1])
def test_the_history_remakes_the_result_and_grows_with_each_run(save, seed):
    path = save(metadata())
    result = through_channel(path, "--q", 1.4, "--snr", 7, "--taps", "1,0.1-0.3j", "--cfo", 0.01,
                             "--mult-scale", 0.1, "--mult-real", "--burst", 3, "--seed", seed)
    parameters = result["global"]["qnoise:history"][0]["parameters"]
    assert int(parameters["seed"]) == seed % 2**64
    words = [f"--{name}" if value == "" else f"--{name}={value}"
             for name, value in parameters.items()]
    assert (cli("channel", path, "-", *words).stdout
            == path.with_name("out.sigmf-data").read_bytes())
    twice = through_channel(path.with_name("out.sigmf-meta"), "--scale", 0)["global"]
    assert [step["operation"] for step in twice["qnoise:history"]] == ["qnoise channel"] * 2
    assert len(twice["core:extensions"]) == 2


def test_a_non_conforming_dataset_is_read_and_written_out_conforming(save, tmp_path):
    meta = metadata(dataset="capture.dat", trailing_bytes=3)
    meta["captures"][0]["core:header_bytes"] = 5
    meta["captures"][1]["core:header_bytes"] = 2
    data = STORED.tobytes()
    (tmp_path / "capture.dat").write_bytes(b"START" + data[:2000] + b"--" + data[2000:] + b"END")
    result = through_channel(save(meta, b""), "--snr", 200)
    assert (tmp_path / "out.sigmf-data").read_bytes() == data
    assert result["captures"] == metadata()["captures"]
    assert not {"core:dataset", "core:trailing_bytes"} & set(result["global"])


def test_one_of_several_channels_is_chosen(save):
    path = save(metadata(num_channels=2))
    with pytest.raises(ValueError, match="2 channels.*--column"):
        qnoise.read_samples(path)
    assert np.array_equal(qnoise.read_samples(path, column=2), SAMPLES[1::2])
    assert through_channel(path, "--scale", 0, "--column", 2)["global"]["core:num_channels"] == 1


@pytest.mark.parametrize("dialect", [tarfile.PAX_FORMAT, tarfile.GNU_FORMAT])
def test_archives_agree_with_tarfile(save, tmp_path, dialect):
    path = save(metadata())
    with tarfile.open(tmp_path / "in.sigmf", "w", format=dialect) as archive:
        for member in (path, path.with_suffix(".sigmf-data")):
            archive.add(member, "long" * 40 + "/" + member.name)
    name = "n" * 120
    cli("channel", tmp_path / "in.sigmf", tmp_path / f"{name}.sigmf", "--scale", 0)
    with tarfile.open(tmp_path / f"{name}.sigmf") as archive:
        assert archive.extractfile(f"{name}/{name}.sigmf-data").read() == STORED.tobytes()
        result = json.load(archive.extractfile(f"{name}/{name}.sigmf-meta"))
    assert result["annotations"] == metadata()["annotations"]


@pytest.mark.parametrize("meta, words", [
    ([], "global must be"), (metadata(datatype="cf16_le"), "core:datatype"),
    (metadata(datatype=""), "core:datatype"), (metadata(sample_rate="fast"), "core:sample_rate"),
    (metadata(num_channels=0), "core:num_channels"), (metadata(offset=-1), "core:offset"),
    (metadata(dataset="../in.sigmf-data"), "same folder"),
    (metadata(metadata_only=True), "no samples"), (metadata(trailing_bytes=4001), "smaller"),
    (metadata(trailing_bytes=1), "part-sample"), ({**metadata(), "captures": {}}, "an array"),
    ({**metadata(), "annotations": [{}]}, "core:sample_start")])
def test_metadata_that_cannot_be_used_is_refused_with_the_cause(save, meta, words):
    with pytest.raises(ValueError, match=words):
        qnoise.read_samples(save(meta))


def test_metadata_past_the_limit_is_refused(save):
    path = save(metadata())
    with open(path, "ab") as file:
        file.truncate(2**26 + 1)
    with pytest.raises(ValueError, match="at most 67108864 bytes"):
        qnoise.read_samples(path)
