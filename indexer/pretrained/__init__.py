"""Optional pretrained models: fetched when asked for, and run on the CPU by ONNX Runtime."""
