#!/usr/bin/python3
"""Usage: flowgraph_ber.py OUT.csv. Sweeps a GNU Radio flowgraph; an unfinished OUT.csv resumes."""
import sys

import numpy as np
from gnuradio import blocks, digital, gr, qnoise

SYMBOLS = 20_000
POINTS = np.array([-1 - 1j, 1 - 1j, -1 + 1j, 1 + 1j]) / np.sqrt(2)  # unit energy, as scale assumes


def qpsk_link(trial: qnoise.BerTrial) -> tuple[int, int]:
    """Runs the flowgraph once, and returns the bits sent and the bits in error."""
    sent = np.random.default_rng(trial.seed).integers(len(POINTS), size=SYMBOLS, dtype=np.uint8)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_b(sent),
                  digital.chunks_to_symbols_bc(POINTS),
                  qnoise.channel_model(kappa=trial.kappa, scale=trial.scale, seed=trial.seed),
                  digital.constellation_decoder_cb(digital.constellation_qpsk().base()),
                  sink)
    graph.run()
    wrong = sent ^ np.array(sink.data(), np.uint8)
    return 2 * SYMBOLS, int(np.unpackbits(wrong).sum())


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    print(qnoise.ber_sweep("qpsk-flowgraph", kappa=[0, 0.25], ebn0=range(0, 8, 2), link=qpsk_link,
                           processes=0, bits_per_symbol=2, frame_bits=2, output=sys.argv[1],
                           resume=True))
