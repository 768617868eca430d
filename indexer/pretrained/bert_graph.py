"""Builds an ONNX graph with 8-bit weights from a BERT or RoBERTa encoder's checkpoint.

The graph takes one text at a time. With no padding there is no mask, and a text's result does not
depend on what it was batched with, as it would under dynamic quantization.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from onnx import TensorProto, helper

from indexer.pretrained.graph import Graph, Weights, quantized

ARCHITECTURES = ("bert", "roberta", "xlm-roberta")


def build(config: Mapping[str, Any], weights: Weights, by_first_token: bool) -> bytes:
    """A text's vector is the mean over its tokens, or else the first token's."""
    graph = _BertGraph(config, weights)
    hidden, count = graph.embeddings(), config["num_hidden_layers"]
    for number in range(count):
        first_only = by_first_token and number == count - 1
        hidden = graph.layer(hidden, f"encoder.layer.{number}", first_only)
    inputs = [
        helper.make_tensor_value_info(name, TensorProto.INT64, [1, "tokens"])
        for name in ("ids", "positions")
    ]
    return graph.serialized(inputs, graph.op("ReduceMean", hidden, axes=[0, 1], keepdims=0))


class _BertGraph(Graph):
    def embeddings(self) -> str:
        table = self.weights("embeddings.word_embeddings.weight")
        rows, scales = quantized(table, axis=1, largest=127)
        words = self.op("Gather", self.constant(rows), "ids")
        words = self.op(
            "Mul",
            self.op("Cast", words, to=TensorProto.FLOAT),
            self.op("Gather", self.constant(scales), "ids"),
        )
        first_type = self.weights("embeddings.token_type_embeddings.weight")[0]
        # RoBERTa counts positions from after its padding id.
        first = 0 if self.config["model_type"] == "bert" else self.config["pad_token_id"] + 1
        positions = self.weights("embeddings.position_embeddings.weight")[first:] + first_type
        added = self.op("Gather", self.constant(positions), "positions")
        return self._add_and_norm(words, added, "embeddings.LayerNorm")

    def layer(self, hidden: str, name: str, first_only: bool) -> str:
        key, value = (self.dense(hidden, f"{name}.attention.self.{x}") for x in ("key", "value"))
        if first_only:
            hidden = self.op("Gather", hidden, self.constant(np.zeros(1, np.int64)), axis=1)
        query = self.dense(hidden, f"{name}.attention.self.query")
        mixed = self.dense(self.attention(query, key, value), f"{name}.attention.output.dense")
        hidden = self._add_and_norm(mixed, hidden, f"{name}.attention.output.LayerNorm")
        wide = self.gelu(self.dense(hidden, f"{name}.intermediate.dense"))
        narrow = self.dense(wide, f"{name}.output.dense")
        return self._add_and_norm(narrow, hidden, f"{name}.output.LayerNorm")

    def _add_and_norm(self, one: str, other: str, name: str) -> str:
        return self.norm(self.op("Add", one, other), name)
