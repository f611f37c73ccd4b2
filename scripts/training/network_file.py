"""Trained networks as lib/models/network.h has them: as C source, or in memory for ctypes."""

import ctypes
import textwrap
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Layers = list[NDArray[np.float32]]  # Row 0 of a layer holds its biases; then a row for each input.

MODELS = Path(__file__).resolve().parents[2] / "lib" / "models"
MAX_LAYERS, MAX_UNITS = 4, 64


class CNetwork(ctypes.Structure):
    """A ctg_network."""

    _fields_ = [("weights", ctypes.c_void_p), ("scale", ctypes.c_float), ("inputs", ctypes.c_size_t),
                ("units", ctypes.c_size_t * MAX_LAYERS)]

    def __init__(self, layers: Layers, scale: int) -> None:
        self.units_of_layers = [layer.shape[1] for layer in layers]
        assert len(layers) <= MAX_LAYERS and max(self.units_of_layers) <= MAX_UNITS
        self.values = np.concatenate([layer.ravel() for layer in layers]).astype(np.float32)
        super().__init__(self.values.ctypes.data, scale, len(layers[0]) - 1, tuple(self.units_of_layers))


def as_c(name: str, networks: list[CNetwork]) -> str:
    """Defines ctg_NAME_networks. Weights are whole numbers if they have a scale, and else have 4 decimals."""
    arrays, rows = "", ""
    for number, network in enumerate(networks, 1):
        words = [f"{value:.4f}F," if network.scale == 1 else f"{round(value)}," for value in network.values]
        values = textwrap.fill(" ".join(words), 130).replace(" ", "")
        units = ", ".join(map(str, network.units_of_layers))
        arrays += f"static const float {name}_{number}[] = {{\n{values}\n}};\n"
        rows += f"    {{{name}_{number}, {network.scale:g}, {network.inputs}, {{{units}}}}},\n"
    return (f"{arrays}const ctg_network ctg_{name}_networks[] = {{\n{rows}}};\n"
            f'_Static_assert(CTG_{name.upper()}_INPUTS == {networks[-1].inputs}, "train the networks again");\n')


def write(model: str, origin: str, networks: dict[str, list[CNetwork]]) -> None:
    """Writes lib/models/MODEL.c. `origin` names the script and its data."""
    comment = "\n * ".join(textwrap.wrap(f"Written by {origin}.", 94))
    (MODELS / f"{model}.c").write_text(
        f'/* {comment} */\n#include "models/{model}.h"\n\n/* clang-format off */\n'
        + "".join(as_c(name, stages) for name, stages in networks.items()))
