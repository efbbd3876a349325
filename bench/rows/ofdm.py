"""OFDM sweeps."""
import ctypes
from functools import partial
from typing import Any, Iterator

import numpy as np
from gnuradio import analog, blocks, digital, fft, gr

from jobs import CHUNK, EBN0_DB, flowgraph, sweep, targets
from timing import Row

SIZE, PREFIX = 256, 16
PACKET = 16  # symbols
ITEM = gr.sizeof_gr_complex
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


class AddNoise(gr.hier_block2):
    """From a pool of Gaussian values, which is the least work that stock blocks can do."""

    def __init__(self) -> None:
        super().__init__("noise", gr.io_signature(1, 1, ITEM), gr.io_signature(1, 1, ITEM))
        adder = blocks.add_cc()
        self.connect(self, adder, self)
        self.connect(analog.fastnoise_source_c(analog.GR_GAUSSIAN, SIGMA), (adder, 1))


def stock_link(mapper: list[Any], demapper: Any, count: int) -> int:
    """From labels to decisions, with no errors counted."""
    qpsk = digital.constellation_qpsk()
    labels = np.random.default_rng(0).integers(0, 4, CHUNK).tolist()
    chain = [blocks.vector_source_b(labels, True), digital.chunks_to_symbols_bc(qpsk.points()),
             *mapper, fft.fft_vcc(SIZE, False, []),
             digital.ofdm_cyclic_prefixer(SIZE, SIZE + PREFIX), AddNoise(),
             blocks.keep_m_in_n(ITEM, SIZE, SIZE + PREFIX, PREFIX),
             blocks.stream_to_vector(ITEM, SIZE), fft.fft_vcc(SIZE, True, []), demapper,
             digital.constellation_decoder_cb(qpsk.base()), blocks.stream_to_vector(1, ITEM)]
    bits_in_an_item = 2 * ITEM
    job = flowgraph(*(partial(lambda block: block, block) for block in chain))
    return bits_in_an_item * job(count // bits_in_an_item)


def ofdm_blocks(count: int) -> int:
    carriers = [list(range(-SIZE // 2, SIZE // 2))]
    mapper = [blocks.stream_to_tagged_stream(ITEM, 1, PACKET * SIZE, "length"),
              digital.ofdm_carrier_allocator_cvc(SIZE, carriers, [[]], [[]], [], "length", False)]
    serializer = digital.ofdm_serializer_vcc(SIZE, carriers, "length", "", 0, "", False)
    return stock_link(mapper, serializer, count)


def bare_transforms(count: int) -> int:
    return stock_link([blocks.stream_to_vector(ITEM, SIZE)], blocks.vector_to_stream(ITEM, SIZE),
                      count)


def rows(library: ctypes.CDLL) -> Iterator[Row]:
    yield Row("Uncoded OFDM sweep, bits", sweep(*LINK),
              {"NumPy": numpy_loop, "GNU Radio's OFDM blocks": ofdm_blocks}, targets(5),
              seconds=0.5)
    yield Row("Uncoded OFDM sweep, bits", sweep(*LINK),
              {"those without allocator and serializer": bare_transforms}, seconds=0.5)
    yield Row("OFDM with `iterative`, bits", sweep(*LINK, "--receiver", "iterative"),
              {"our plain receiver": sweep(*LINK)}, targets(1 / 25), seconds=0.5)
