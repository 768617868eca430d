"""Builds an ONNX graph with 8-bit weights from a BERT or RoBERTa encoder's checkpoint.

The graph takes one text at a time. With no padding there is no mask, and a text's result does not
depend on what it was batched with, as it would under dynamic quantization.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from onnx import NodeProto, TensorProto, helper, numpy_helper

Weights = Callable[[str], NDArray[np.float32]]

ARCHITECTURES = ("bert", "roberta", "xlm-roberta")
# Without VNNI, x86 adds pairs of 8-bit products in 16 bits, which full-range weights overflow.
LARGEST_WEIGHT = 63
_OPSET, _IR_VERSION = 17, 8
_CONTRIB = "com.microsoft"


def build(config: Mapping[str, Any], weights: Weights, by_first_token: bool) -> bytes:
    """`weights` gives a tensor by its name without the model's prefix, or raises KeyError.

    A text's vector is the mean over its tokens, or else the first token's.
    """
    graph = _Graph(config, weights)
    hidden, count = graph.embeddings(), config["num_hidden_layers"]
    for number in range(count):
        first_only = by_first_token and number == count - 1
        hidden = graph.layer(hidden, f"encoder.layer.{number}", first_only)
    graph.nodes.append(
        helper.make_node("ReduceMean", [hidden], ["output"], axes=[0, 1], keepdims=0)
    )
    return graph.serialized()


class _Graph:
    def __init__(self, config: Mapping[str, Any], weights: Weights) -> None:
        self._config = config
        self._weights = weights
        self._names = (f"t{number}" for number in itertools.count())
        self._constants: list[TensorProto] = []
        self.nodes: list[NodeProto] = []

    def embeddings(self) -> str:
        table = self._weights("embeddings.word_embeddings.weight")
        quantized, scales = _quantized(table, axis=1, largest=127)
        words = self._op("Gather", self._constant(quantized), "ids")
        words = self._op(
            "Mul",
            self._op("Cast", words, to=TensorProto.FLOAT),
            self._op("Gather", self._constant(scales), "ids"),
        )
        first_type = self._weights("embeddings.token_type_embeddings.weight")[0]
        # RoBERTa counts positions from after its padding id.
        first = 0 if self._config["model_type"] == "bert" else self._config["pad_token_id"] + 1
        positions = self._weights("embeddings.position_embeddings.weight")[first:] + first_type
        added = self._op("Gather", self._constant(positions), "positions")
        return self._add_and_norm(words, added, "embeddings.LayerNorm")

    def layer(self, hidden: str, name: str, first_only: bool) -> str:
        key, value = (self._dense(hidden, f"{name}.attention.self.{x}") for x in ("key", "value"))
        if first_only:
            hidden = self._op("Gather", hidden, self._constant(np.zeros(1, np.int64)), axis=1)
        query = self._dense(hidden, f"{name}.attention.self.query")
        heads = self._config["num_attention_heads"]
        mixed = self._op("MultiHeadAttention", query, key, value, domain=_CONTRIB, num_heads=heads)
        mixed = self._dense(mixed, f"{name}.attention.output.dense")
        hidden = self._add_and_norm(mixed, hidden, f"{name}.attention.output.LayerNorm")
        wide = self._op("Gelu", self._dense(hidden, f"{name}.intermediate.dense"), domain=_CONTRIB)
        narrow = self._dense(wide, f"{name}.output.dense")
        return self._add_and_norm(narrow, hidden, f"{name}.output.LayerNorm")

    def serialized(self) -> bytes:
        inputs = [
            helper.make_tensor_value_info(name, TensorProto.INT64, [1, "tokens"])
            for name in ("ids", "positions")
        ]
        output = helper.make_tensor_value_info("output", TensorProto.FLOAT, ["size"])
        graph = helper.make_graph(self.nodes, "encoder", inputs, [output], self._constants)
        opsets = [helper.make_opsetid("", _OPSET), helper.make_opsetid(_CONTRIB, 1)]
        model = helper.make_model(graph, opset_imports=opsets, ir_version=_IR_VERSION)
        return bytes(model.SerializeToString())

    def _dense(self, hidden: str, name: str) -> str:
        quantized, scales = _quantized(self._weights(f"{name}.weight").T, 0, LARGEST_WEIGHT)
        constants = map(self._constant, (quantized, scales[0]))
        bias = self._constant(self._weights(f"{name}.bias"))
        return self._op("DynamicQuantizeMatMul", hidden, *constants, "", bias, domain=_CONTRIB)

    def _add_and_norm(self, one: str, other: str, name: str) -> str:
        scale, bias = (self._constant(self._weights(f"{name}.{x}")) for x in ("weight", "bias"))
        epsilon = float(self._config["layer_norm_eps"])
        total = self._op("Add", one, other)
        return self._op("LayerNormalization", total, scale, bias, epsilon=epsilon)

    def _op(self, kind: str, *inputs: str, **attributes: Any) -> str:
        self.nodes.append(helper.make_node(kind, inputs, [name := next(self._names)], **attributes))
        return name

    def _constant(self, array: NDArray[Any]) -> str:
        self._constants.append(numpy_helper.from_array(array, name := next(self._names)))
        return name


def _quantized(
    matrix: NDArray[np.float32], axis: int, largest: int
) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
    """Symmetric, with a scale for each row or column."""
    peaks = np.maximum(np.abs(matrix).max(axis=axis, keepdims=True), np.finfo(np.float32).eps)
    scales = (peaks / largest).astype(np.float32)
    return np.rint(matrix / scales).astype(np.int8), scales
