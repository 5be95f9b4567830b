"""Python runs this first in the processes that tests start with this folder on their path.

They are many and short, and would spend a fifth of their time searching the imported modules for garbage.
"""

import atexit
import gc

gc.set_threshold(50_000)
atexit.register(gc.freeze)
