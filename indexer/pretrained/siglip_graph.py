"""Builds an ONNX graph with 8-bit weights from the image encoder of a SigLIP checkpoint."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from onnx import TensorProto, helper

from indexer.pretrained.graph import Graph, Weights

# A checkpoint's configuration leaves out what is as in the base model.
_BASE = {"num_hidden_layers": 12, "num_attention_heads": 12, "layer_norm_eps": 1e-6}
# The last layers, which learnt to match captions, tell kinds of page apart no better.
_LAYERS_USED = 2 / 3


def build(config: Mapping[str, Any], weights: Weights) -> bytes:
    """It takes a grey square with shades from -1 to 1, and gives the mean over its patches."""
    graph = _SiglipGraph(_BASE | config["vision_config"], lambda x: weights(f"vision_model.{x}"))
    hidden, side = graph.embeddings()
    for number in range(round(graph.config["num_hidden_layers"] * _LAYERS_USED)):
        hidden = graph.layer(hidden, f"encoder.layers.{number}")
    mean = graph.op("ReduceMean", graph.norm(hidden, "post_layernorm"), axes=[0, 1], keepdims=0)
    image = helper.make_tensor_value_info("image", TensorProto.FLOAT, [1, 1, side, side])
    return graph.serialized([image], mean)


class _SiglipGraph(Graph):
    def embeddings(self) -> tuple[str, int]:
        """Also the side of the image, in pixels."""
        grey = self.weights("embeddings.patch_embedding.weight").sum(axis=1, keepdims=True)
        bias = self.weights("embeddings.patch_embedding.bias")
        positions, patch = self.weights("embeddings.position_embedding.weight"), grey.shape[-1]
        grid = self.op("Conv", "image", *map(self.constant, (grey, bias)), strides=[patch] * 2)
        flat = self.op("Reshape", grid, self.constant(np.array([1, len(bias), -1], np.int64)))
        hidden = self.op(
            "Add", self.op("Transpose", flat, perm=[0, 2, 1]), self.constant(positions)
        )
        return hidden, math.isqrt(len(positions)) * patch

    def layer(self, hidden: str, name: str) -> str:
        normed = self.norm(hidden, f"{name}.layer_norm1")
        mixed = self.attention(*(self.dense(normed, f"{name}.self_attn.{x}_proj") for x in "qkv"))
        hidden = self.op("Add", hidden, self.dense(mixed, f"{name}.self_attn.out_proj"))
        wide = self.dense(self.norm(hidden, f"{name}.layer_norm2"), f"{name}.mlp.fc1")
        return self.op("Add", hidden, self.dense(self.gelu(wide, by_tanh=True), f"{name}.mlp.fc2"))
