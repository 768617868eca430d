"""Opens an installed model's graph."""

from __future__ import annotations

from pathlib import Path

import onnxruntime

from indexer.pretrained.folder import GRAPH

_ERRORS_ONLY = 3

onnxruntime.disable_telemetry_events()


def open_session(folder: Path) -> onnxruntime.InferenceSession:
    """It uses one core for a call, and may be called from many threads."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = _ERRORS_ONLY
    return onnxruntime.InferenceSession(folder / GRAPH, options, providers=["CPUExecutionProvider"])
