"""Choose a strategy when opponents are probably rational, but maybe not."""

import lazy_loader

from .moved import keep_old_paths

__version__ = "0.1.0"

keep_old_paths()

# The public names are listed in __init__.pyi. Each loads on first use, so that the command line can answer
# `--help` at once and no solve waits for matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
