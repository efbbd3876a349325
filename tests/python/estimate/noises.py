"""Noise with memory, made with NumPy and SciPy and in ways that no model can copy exactly."""
import numpy as np
from scipy import signal


def band(values, low, high, order=2):
    out = signal.sosfilt(signal.butter(order, [2 * low, 2 * high], "band", output="sos"), values)
    return out / out.std()


def snaps_over_rumble(count=200_000, seed=0):
    """Ringing snaps of Pareto size, over a steady background that is mostly low."""
    random = np.random.default_rng(seed)
    sizes = (random.pareto(2, count) + 1) * (random.random(count) < 3e-3)
    envelope = np.sqrt(signal.lfilter([1], [1, -0.93], sizes**2))
    snaps = envelope * band(random.normal(size=count), 0.15, 0.35)
    rumble = signal.lfilter([0.2], [1, -0.98], random.normal(size=count))
    return (2.5 * snaps + rumble + 0.4 * random.normal(size=count)).astype(np.float32)


def clutter(count=100_000, seed=0):
    """A narrow Doppler spectrum at 0.1 under a slow texture, over hiss, with unequal I and Q."""
    random = np.random.default_rng(seed)

    def bell(width):
        white = random.normal(size=count) + 1j * random.normal(size=count)
        out = np.fft.ifft(np.fft.fft(white) * np.exp(-(np.fft.fftfreq(count) / width)**2 / 4))
        return out / out.std()

    echo = np.exp(0.8 * bell(1e-3).real) * bell(0.015) * np.exp(0.2j * np.pi * np.arange(count))
    wave = echo + 0.2 * bell(10)
    return (wave.real + 1.25j * wave.imag).astype(np.complex64)
