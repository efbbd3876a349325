"""From samples to kappa, location and scale."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import numeric, one_dimensional

__all__ = ["Fit", "fit"]


@dataclass(frozen=True)
class Fit:
    """What fit() found. The fields are the keys of `qnoise fit --json`.

    kappa, q, nu: the shape, three ways.
    loc, loc2, scale: as in Generator. loc2 is Q's, and for complex samples each of I and Q has
        sigma = scale / sqrt(2).
    kappa_se, loc_se, loc2_se, scale_se: standard errors, which allow for bursts.
    ks: the Kolmogorov-Smirnov distance, from 0 to 1.
    gaussian_ks, gaussian_loc, gaussian_loc2, gaussian_scale: the Gaussian of equal variance.
    burst_correlation, burst: the rank correlation of successive magnitudes, and the burst length
        that decays alike.
    iq_correlation, iq: the rank correlation of |I| and |Q|, and "dependent" if it is significant.
    step: the quantiser's step, or 0 if none shows.
    n, n_used, n_silent, n_clipped: samples given, fitted, left out as silence; values on a limit.
    warnings: a word and a sentence for each thing to know before trusting the fit.
    """

    kappa: float
    q: float
    nu: float
    loc: float
    loc2: float
    scale: float
    kappa_se: float
    loc_se: float
    loc2_se: float
    scale_se: float
    ks: float
    gaussian_ks: float
    gaussian_loc: float
    gaussian_loc2: float
    gaussian_scale: float
    burst_correlation: float
    burst: int
    is_complex: bool
    iq_correlation: float
    iq: str
    step: float
    n: int
    n_used: int
    n_silent: int
    n_clipped: int
    warnings: dict[str, str]

    @property
    def settings(self) -> dict[str, Any]:
        """Arguments for like noise: `Generator(**fit.settings)`."""
        # A source has no bursts below kappa = 0.
        settings: dict[str, Any] = dict(kappa=self.kappa, loc=self.loc, scale=self.scale,
                                        burst=self.burst if self.kappa >= 0 else 1)
        return dict(settings, loc2=self.loc2, iq=self.iq) if self.is_complex else settings


Fit.__module__ = __package__


def fit(samples: ArrayLike) -> Fit:
    """Maximum-likelihood kappa, location and scale of a 1-D array of real or complex samples.

    Digital silence is left out, and quantising and clipping are allowed for; read the result's
    `warnings`. Samples that cannot be fitted (too few, constant, not finite) raise ValueError.
    """
    if np.ma.isMaskedArray(samples) and np.ndim(samples) == 1:
        samples = np.ma.compressed(samples)
    array = one_dimensional("samples", numeric("samples", samples))
    is_complex = array.dtype.kind == "c"
    single, double = ("complex64", "complex128") if is_complex else ("float32", "float64")
    dtype = single if np.can_cast(array.dtype, single) else double
    return Fit(is_complex=is_complex, **getattr(_core, f"fit_{dtype}")(
        np.require(array, dtype, ["C", "ALIGNED"])))
