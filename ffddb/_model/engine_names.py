"""The engines that a user can ask for."""

from typing import Literal, get_args

EngineName = Literal["auto", "ffd", "ffd-python", "rows"]

ENGINE_NAMES: tuple[EngineName, ...] = get_args(EngineName)
FFD_ENGINES = ("ffd", "ffd-python")
