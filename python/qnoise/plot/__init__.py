"""Plots of BER results and of noise samples, on matplotlib."""
from ._ber import plot_ber
from ._samples import plot_samples

__all__ = ["plot_ber", "plot_samples"]
