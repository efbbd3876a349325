"""OFDM sweeps."""
import ctypes
from functools import partial
from typing import Any, Iterator

import numpy as np
from gnuradio import analog, blocks, digital, fft, gr

from jobs import CHUNK, EBN0_DB, flowgraph, sweep, targets
from timing import Row

SIZE, PREFIX = 256, 16
SIGMA = np.sqrt(0.25 * (1 + PREFIX / SIZE) / 10 ** (EBN0_DB / 10))
LINK = ("--mod", "qpsk", "--ofdm", str(SIZE), "--cp", str(PREFIX))


def numpy_loop(count: int) -> int:
    rng, shape = np.random.default_rng(0), (CHUNK // SIZE, 2 * SIZE)
    bits = errors = 0
    while bits < count:
        sent = rng.integers(0, 2, shape, np.int8)
        samples = np.fft.ifft(((1 - 2 * sent) * np.sqrt(0.5)).view(complex), norm="ortho")
        samples = np.hstack([samples[:, -PREFIX:], samples])
        samples += SIGMA * rng.standard_t(4, (len(samples), 2 * (SIZE + PREFIX))).view(complex)
        seen = np.fft.fft(samples[:, PREFIX:], norm="ortho")
        errors += np.count_nonzero((seen.view(float) < 0) != sent)
        bits += sent.size
    return bits


def stock_blocks(count: int) -> int:
    """From labels to decisions, in noise that is only Gaussian and with no errors counted."""
    qpsk, item = digital.constellation_qpsk(), gr.sizeof_gr_complex
    labels = np.random.default_rng(0).integers(0, 4, CHUNK).tolist()
    noise = analog.fastnoise_source_c(analog.GR_GAUSSIAN, SIGMA)

    class AddNoise(gr.hier_block2):
        def __init__(self) -> None:
            super().__init__("noise", gr.io_signature(1, 1, item), gr.io_signature(1, 1, item))
            adder = blocks.add_cc()
            self.connect(self, adder, self)
            self.connect(noise, (adder, 1))

    chain: list[Any] = [
        blocks.vector_source_b(labels, True), digital.chunks_to_symbols_bc(qpsk.points()),
        blocks.stream_to_vector(item, SIZE), fft.fft_vcc(SIZE, False, []),
        digital.ofdm_cyclic_prefixer(SIZE, SIZE + PREFIX), AddNoise(),
        blocks.keep_m_in_n(item, SIZE, SIZE + PREFIX, PREFIX), blocks.stream_to_vector(item, SIZE),
        fft.fft_vcc(SIZE, True, []), blocks.vector_to_stream(item, SIZE),
        digital.constellation_decoder_cb(qpsk.base()), blocks.stream_to_vector(1, item)]
    bits_in_an_item = 2 * item
    job = flowgraph(*(partial(lambda block: block, block) for block in chain))
    return bits_in_an_item * job(count // bits_in_an_item)


def rows(library: ctypes.CDLL) -> Iterator[Row]:
    yield Row("Uncoded OFDM sweep, bits", sweep(*LINK),
              {"NumPy": numpy_loop, "GNU Radio's blocks": stock_blocks}, targets(5), seconds=0.5)
    yield Row("OFDM with `iterative`, bits", sweep(*LINK, "--receiver", "iterative"),
              {"our plain receiver": sweep(*LINK)}, targets(1 / 25), seconds=0.5)
