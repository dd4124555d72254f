"""The Python side of the engines that run in the compiled core, `ffddb._core`."""
