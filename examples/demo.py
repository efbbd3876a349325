#!/usr/bin/python3
"""Usage: demo.py OUT_DIR [RECORDING]

Sends QPSK through the channel block. Then it goes from a noise recording to its twin, and to what
a better receiver gains, as twin_study.py does.
"""
import numpy as np
from gnuradio import blocks, digital, filter, gr, qnoise

import twin_study

SYMBOLS = 500_000
SAMPLES_PER_SYMBOL = 4
POINTS = np.array([1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j]) / np.sqrt(2)
PULSE = filter.firdes.root_raised_cosine(SAMPLES_PER_SYMBOL, SAMPLES_PER_SYMBOL, 1, 0.35, 45)
KAPPA = 0.5
SNR_DB = 10


def run_link(symbols: np.ndarray) -> dict[str, np.ndarray]:
    """The waveform before and after the channel, and out of a plain and a limiting receiver."""
    graph = gr.top_block()
    shaper = filter.interp_fir_filter_ccf(SAMPLES_PER_SYMBOL, PULSE)
    power = np.sum(np.square(PULSE)) / SAMPLES_PER_SYMBOL
    channel = qnoise.channel_model(kappa=KAPPA, snr=SNR_DB, signal_power=power)
    limiter = qnoise.limiter_c(peak=1.5, scale=channel.scale())
    plain, limited = (filter.fir_filter_ccf(SAMPLES_PER_SYMBOL, PULSE) for _ in range(2))
    graph.connect(blocks.vector_source_b(symbols), digital.chunks_to_symbols_bc(POINTS), shaper,
                  channel, plain)
    graph.connect(channel, limiter, limited)

    taps = {"sent": shaper, "received": channel, "plain": plain, "limited": limited}
    sinks = {name: blocks.vector_sink_c() for name in taps}
    for name, block in taps.items():
        graph.connect(block, sinks[name])
    graph.run()
    return {name: np.array(sink.data(), np.complex64) for name, sink in sinks.items()}


def bit_error_rate(symbols: np.ndarray, filtered: np.ndarray) -> float:
    decided = filtered[(len(PULSE) - 1) // SAMPLES_PER_SYMBOL:]
    sent = POINTS[symbols[:len(decided)]]
    return float(np.mean([sent.real * decided.real < 0, sent.imag * decided.imag < 0]))


def show_flowgraph() -> None:
    symbols = np.random.default_rng(0).integers(0, len(POINTS), SYMBOLS)
    signals = run_link(symbols)
    fit = qnoise.fit(signals["received"] - signals["sent"])
    snr_db = 10 * np.log10(np.mean(abs(signals["sent"])**2) / fit.scale**2)
    print(f"{SYMBOLS} QPSK symbols went through qnoise.channel_model in a flowgraph.")
    print(f"  asked for   kappa {KAPPA:.3f}, SNR {SNR_DB:.2f} dB")
    print(f"  measured    kappa {fit.kappa:.3f}, SNR {snr_db:.2f} dB")
    print(f"  bit errors  {bit_error_rate(symbols, signals['plain']):.2e} with a matched filter, "
          f"{bit_error_rate(symbols, signals['limited']):.2e} with a limiter before it")


if __name__ == "__main__":
    out_dir, recording = twin_study.read_arguments(__doc__)
    show_flowgraph()
    print()
    twin_study.run(out_dir, recording)
