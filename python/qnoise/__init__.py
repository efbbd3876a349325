"""Heavy-tailed (q-Gaussian) noise for GNU Radio and NumPy.

Blocks: noise_source_f, noise_source_c, pair_source, vector_source, channel_model, and estimators,
limiters and LLR demappers.
NumPy: Generator, Channel, fit, llr, read_samples, and the closed forms in `dist`.
Error rates: ber_sweep and read_results. The plots are in `plot`.
"""
import importlib as _importlib
import importlib.util as _importlib_util
import typing as _typing

from . import _core, dist
from ._ber import BerTrial, SweepInterrupted, ber_sweep
from ._channel import Channel, apply_channel
from ._fit import Fit, fit
from ._generator import Generator
from ._receiver import blank, clip, constellation, llr
from ._results import BerResults, read_results
from ._samples import read_samples, write_samples

__version__: str = _core.version()
__all__ = ["BerResults", "BerTrial", "Channel", "Fit", "Generator", "SweepInterrupted",
           "apply_channel", "ber_sweep", "blank", "clip", "constellation", "dist", "fit", "llr",
           "read_results", "read_samples", "write_samples"]

# A build with ENABLE_BLOCKS=OFF has the rest, and needs no GNU Radio.
if _typing.TYPE_CHECKING or _importlib_util.find_spec("._blocks", __name__):
    _importlib.import_module("gnuradio.gr")  # pybind11 must know the blocks' base classes first
    from ._blocks import (channel_model, channel_model_f, estimator_c, estimator_f, limiter_c,
                          limiter_f, llr_demapper_c, llr_demapper_f, noise_source_c,
                          noise_source_f, pair_source, vector_source)
    __all__ += ["channel_model", "channel_model_f", "estimator_c", "estimator_f", "limiter_c",
                "limiter_f", "llr_demapper_c", "llr_demapper_f", "noise_source_c",
                "noise_source_f", "pair_source", "vector_source"]

if _typing.TYPE_CHECKING:
    from . import plot as plot  # noqa: F401
else:
    def __getattr__(name: str) -> object:
        """matplotlib takes most of a second to load, so `plot` waits for its first use."""
        if name == "plot":
            return _importlib.import_module(".plot", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
