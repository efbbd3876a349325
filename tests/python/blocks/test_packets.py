"""The channel blocks on packets: tagged streams, PDUs, and a measured signal power."""
import numpy as np
import pmt
import pytest
from flowgraphs import player, qpsk, tag, through, wait_until
from gnuradio import blocks, gr, pdu, qnoise


def length_tags(lengths):
    return [tag(int(start), "packet_len", int(length))
            for start, length in zip(np.cumsum([0, *lengths]), lengths)]


def packets_from(channel, samples, tags, call_size=10_000_000):
    graph, sink = gr.top_block(), blocks.message_debug()
    to_pdus = pdu.tagged_stream_to_pdu(gr.types.complex_t, "packet_len")
    graph.connect(player(samples, tags), channel, to_pdus)
    graph.msg_connect(to_pdus, "pdus", sink, "store")
    channel.set_max_noutput_items(call_size)
    graph.run()
    return [pmt.to_python(pmt.cdr(sink.get_message(i))) for i in range(sink.num_messages())]


@pytest.mark.parametrize("call_size", [37, 10_000_000])
@pytest.mark.parametrize("epsilon", [1, 1.0001, 0.9999, 0.7, 2.5])
def test_every_tagged_packet_gets_through_the_resampler(epsilon, call_size):
    lengths = [1000] * 30 + [7, 333, 1501]
    signal = qpsk(sum(lengths))
    channel = qnoise.channel_model(0.1, epsilon=epsilon, length_tag="packet_len")
    packets = packets_from(channel, signal, length_tags(lengths), call_size)
    assert len(packets) == len(lengths)
    ends = np.cumsum([len(each) for each in packets])
    assert np.all(abs(ends - np.cumsum(lengths) / epsilon) <= 0.501)
    whole = qnoise.apply_channel(signal, scale=0.1, epsilon=epsilon)
    assert np.array_equal(np.concatenate(packets), whole[:ends[-1]])


def test_a_new_epsilon_waits_for_the_end_of_the_packet():
    lengths = [1000] * 6
    commands = [tag(1500, "qnoise", {"epsilon": 2.0}), tag(4000, "qnoise", {"epsilon": 0.5})]
    channel = qnoise.channel_model(length_tag="packet_len")
    packets = packets_from(channel, qpsk(6000), length_tags(lengths) + commands)
    assert [len(each) for each in packets] == pytest.approx([1000, 1000, 500, 500, 2000, 2000],
                                                            abs=2)


def test_without_the_key_a_length_is_left_as_it_was():
    tags = through(qnoise.channel_model(epsilon=2), qpsk(2000), tags=length_tags([1000] * 2)).tags
    assert tags == [(0, "packet_len", 1000), (500, "packet_len", 1000)]


def through_pdus(channel, messages, expected):
    graph, sink = gr.top_block(), blocks.message_debug()
    graph.msg_connect(channel, "pdus", sink, "store")
    graph.start()
    for message in messages:
        channel.to_basic_block()._post(pmt.intern("pdus"), message)
    wait_until(lambda: sink.num_messages() == expected)
    graph.stop()
    graph.wait()
    return [pmt.to_python(sink.get_message(i)) for i in range(expected)]


def as_pdu(samples, number=0):
    return pmt.cons(pmt.to_pmt({"number": number}), pmt.to_pmt(samples))


@pytest.mark.parametrize("make, kind", [(qnoise.pdu_channel_c, np.complex64),
                                        (qnoise.pdu_channel_f, np.float32)])
def test_a_pdus_noise_depends_only_on_the_seed_and_its_number(make, kind):
    def third(*lengths, seed=5):
        sent = [as_pdu(np.ones(length, kind), k) for k, length in enumerate(lengths)]
        metadata, samples = through_pdus(make(0.3, 0.5, seed, burst=8, taps=[1, 0.5]), sent, 3)[2]
        assert metadata == {"number": 2}
        return samples

    channel = qnoise.Channel(0.3, scale=0.5, seed=5, burst=8, taps=[1, 0.5])
    assert np.array_equal(third(10, 20, 300), channel.packet(2, np.ones(300, kind)))
    assert np.array_equal(third(10, 20, 300), third(999, 1, 300))
    assert not np.array_equal(third(10, 20, 300), third(10, 20, 300, seed=6))


def test_what_is_not_a_pdu_of_samples_is_logged_and_dropped(capfd):
    channel = qnoise.pdu_channel_c()
    sent = [pmt.from_long(3), as_pdu(np.ones(4, np.uint8)), as_pdu(qpsk(5))]
    [(_, samples)] = through_pdus(channel, sent, 1)
    assert np.array_equal(samples, qpsk(5)) and channel.packets() == 1
    assert "".join(capfd.readouterr()).count("PDU dropped: expected a pair") == 2


def bursts(power):
    signal = np.sqrt(power) * qpsk(200_000)
    return np.where(np.arange(len(signal)) % 10_000 < 1000, signal, 0).astype(np.complex64)


def test_a_measured_power_gives_the_snr_within_the_packets_for_any_call_size():
    signal = bursts(130)
    outputs = [through(qnoise.channel_model(snr=10, signal_power="measure"), signal,
                       call_size=size).out for size in (61, 10_000_000)]
    assert np.array_equal(*outputs)
    assert 10 * np.log10(130 / np.var((outputs[0] - signal)[signal != 0])) == pytest.approx(
        10, abs=0.1)


@pytest.mark.parametrize("power, warnings", [(130, 1), (0.4, 1), (1.8, 0)])
def test_a_stated_power_that_is_over_3_db_off_is_mentioned_once(capfd, power, warnings):
    through(qnoise.channel_model(snr=10, signal_power=1), bursts(power), call_size=1000)
    assert "".join(capfd.readouterr()).count(":warning:") == warnings


def test_a_carrier_offset_in_hertz_is_mentioned(capfd):
    block = qnoise.channel_model(frequency_offset=0.01)
    assert not "".join(capfd.readouterr())
    block.set_frequency_offset(1000)
    assert "cycles a sample" in "".join(capfd.readouterr())
