"""Runs the long checks of checks/: all of them, or those named."""
import importlib
import pkgutil
import sys

import checks

if __name__ == "__main__":
    names = sys.argv[1:] or [module.name for module in pkgutil.iter_modules(checks.__path__)]
    failed = [name for name in names if not importlib.import_module(f"checks.{name}").passes()]
    print(f"THESE FAIL: {', '.join(failed)}" if failed else "all checks hold")
    sys.exit(1 if failed else 0)
