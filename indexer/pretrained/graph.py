"""The parts that transformers share, as ONNX nodes with 8-bit weights."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from onnx import NodeProto, TensorProto, ValueInfoProto, helper, numpy_helper

# Gives a tensor by its name without the model's prefix, or raises KeyError.
Weights = Callable[[str], NDArray[np.float32]]

# Without VNNI, x86 adds pairs of 8-bit products in 16 bits, which full-range weights overflow.
LARGEST_WEIGHT = 63
_OPSET, _IR_VERSION = 17, 8
_CONTRIB = "com.microsoft"


class Graph:
    """Each method adds nodes, and returns the name of their result."""

    def __init__(self, config: Mapping[str, Any], weights: Weights) -> None:
        self.config = config
        self.weights = weights
        self._names = (f"t{number}" for number in itertools.count())
        self._constants: list[TensorProto] = []
        self._nodes: list[NodeProto] = []

    def dense(self, hidden: str, name: str) -> str:
        matrix, scales = quantized(self.weights(f"{name}.weight").T, 0, LARGEST_WEIGHT)
        constants = map(self.constant, (matrix, scales[0]))
        bias = self.constant(self.weights(f"{name}.bias"))
        return self.op("DynamicQuantizeMatMul", hidden, *constants, "", bias, domain=_CONTRIB)

    def attention(self, query: str, key: str, value: str) -> str:
        heads = self.config["num_attention_heads"]
        return self.op("MultiHeadAttention", query, key, value, domain=_CONTRIB, num_heads=heads)

    def gelu(self, hidden: str, *, by_tanh: bool = False) -> str:
        return self.op("FastGelu" if by_tanh else "Gelu", hidden, domain=_CONTRIB)

    def norm(self, hidden: str, name: str) -> str:
        scale, bias = (self.constant(self.weights(f"{name}.{x}")) for x in ("weight", "bias"))
        epsilon = float(self.config["layer_norm_eps"])
        return self.op("LayerNormalization", hidden, scale, bias, epsilon=epsilon)

    def op(self, kind: str, *inputs: str, **attributes: Any) -> str:
        name = next(self._names)
        self._nodes.append(helper.make_node(kind, inputs, [name], **attributes))
        return name

    def constant(self, array: NDArray[Any]) -> str:
        self._constants.append(numpy_helper.from_array(array, name := next(self._names)))
        return name

    def serialized(self, inputs: list[ValueInfoProto], vector: str) -> bytes:
        nodes = [*self._nodes, helper.make_node("Identity", [vector], ["output"])]
        output = helper.make_tensor_value_info("output", TensorProto.FLOAT, ["size"])
        graph = helper.make_graph(nodes, "encoder", inputs, [output], self._constants)
        opsets = [helper.make_opsetid("", _OPSET), helper.make_opsetid(_CONTRIB, 1)]
        model = helper.make_model(graph, opset_imports=opsets, ir_version=_IR_VERSION)
        return bytes(model.SerializeToString())


def quantized(
    matrix: NDArray[np.float32], axis: int, largest: int
) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
    """Symmetric, with a scale for each row or column."""
    peaks = np.maximum(np.abs(matrix).max(axis=axis, keepdims=True), np.finfo(np.float32).eps)
    scales = (peaks / largest).astype(np.float32)
    return np.rint(matrix / scales).astype(np.int8), scales
