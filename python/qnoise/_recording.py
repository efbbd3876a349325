"""Noise recordings, as the channel and the sweeps take them."""
import inspect
import warnings
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._arrays import one_dimensional, single_precision


def _depth_of_the_users_code() -> int:
    ours = (frame.frame.f_globals.get("__package__") == __package__ for frame in inspect.stack(0))
    return next((depth for depth, is_ours in enumerate(ours) if not is_ours), 1)


def prepare_recording(samples: ArrayLike) -> Any:
    """Fits, centres and levels the samples, and passes on the fit's warnings."""
    array = one_dimensional("recording", single_precision("recording", samples))
    recording = _core.Recording(array)
    for text in recording.warnings().values():
        warnings.warn(f"the fit that levels the recording warns: {text}",
                      stacklevel=_depth_of_the_users_code())
    return recording
