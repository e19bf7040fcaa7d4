# SPDX-License-Identifier: GPL-2.0
"""tdc runs commands in an empty environment, where tc would miss the plugin."""
import os

ENVIR = {name: os.environ[name] for name in ("PATH", "TC_LIB_DIR")
         if name in os.environ}
