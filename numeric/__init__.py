"""Numbers: ball arithmetic, float64 kernels, life data and inference.

The public names load on first use, so that `import numeric` costs nothing.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
