"""Heavy-tailed (q-Gaussian) noise for GNU Radio and NumPy."""
import importlib
import pkgutil

from . import _core

__version__: str = _core.version()

for _found in pkgutil.iter_modules(__path__):
    if _found.name == "dist" or _found.name[0] == "_" and _found.name not in ("_core", "_blocks"):
        _module = importlib.import_module("." + _found.name, __name__)
        if _found.name != "dist":
            globals().update({n: getattr(_module, n) for n in getattr(_module, "__all__", ())})
    elif _found.name == "_blocks":
        importlib.import_module("gnuradio.gr")
        _module = importlib.import_module("._blocks", __name__)
        globals().update({n: v for n, v in vars(_module).items() if n[0] != "_"})
