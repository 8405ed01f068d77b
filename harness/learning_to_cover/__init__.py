"""Reach a target number of successes in a few rounds, with stated confidence, by learning between rounds.

`__init__.pyi` lists the public names. Each is imported on first use, so that the command starts at once.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
