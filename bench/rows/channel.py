"""The channel, and the blocks in a flowgraph."""
import ctypes
from typing import Any, Iterator

from gnuradio import analog, blocks, channels, gr, qnoise

from jobs import compiled, flowgraph, targets
from timing import Row

TAPS = [1.0, 0.3, -0.2, 0.1]


def rows(library: ctypes.CDLL) -> Iterator[Row]:
    def silence() -> Any:
        return blocks.null_source(gr.sizeof_gr_complex)

    source = flowgraph(lambda: qnoise.noise_source_c(kappa=0.25))
    yield Row("Complex source in a flowgraph", source, {"`analog.noise_source_c`": flowgraph(
        lambda: analog.noise_source_c(analog.GR_GAUSSIAN, 1))}, targets(6))
    yield Row("Complex source in a flowgraph", source, {"`null_source`": flowgraph(silence)})

    def head() -> Any:
        return blocks.head(gr.sizeof_gr_complex, 1 << 62)

    yield Row("The same, through a Head block",
              flowgraph(lambda: qnoise.noise_source_c(kappa=0.25), head),
              {"`analog.noise_source_c`": flowgraph(
                  lambda: analog.noise_source_c(analog.GR_GAUSSIAN, 1), head)})
    for name, stages, goal in (("Channel, additive only", 0, targets(25, 12)),
                               ("Channel, 4 taps, carrier, noise", 1, targets(4))):
        yield Row(name, compiled(library, "own_channel", stages),
                  {"liquid": compiled(library, "liquid_channel", stages)}, goal)
    yield Row("The same as a block",
              flowgraph(silence, lambda: qnoise.channel_model(0.1, 0.01, 1.0, TAPS, kappa=0.25)),
              {"`channels.channel_model`":
               flowgraph(silence, lambda: channels.channel_model(0.1, 0.01, 1.0, TAPS))},
              targets(1.5))
