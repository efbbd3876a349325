"""Random symbols, and how much LLRs tell of their bits."""
import numpy as np
from gnuradio import qnoise


def random_symbols(mod, shape, seed=1):
    """The points, and their bits along the last axis."""
    points = qnoise.constellation(mod)
    labels = np.random.default_rng(seed).integers(len(points), size=shape)
    bits = labels[..., None] >> np.arange(len(points).bit_length() - 1)[::-1] & 1
    return points[labels], bits.reshape(labels.shape[:-1] + (-1,))


def doubt(llr, bits):
    """The mean cross-entropy in bits. Only true LLRs reach the least that the samples allow."""
    return np.logaddexp(0, llr.astype(float) * (1 - 2 * bits)).mean() / np.log(2)
