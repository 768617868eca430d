"""Speed and memory, against peers and in one run: `python -m benchmarks FOLDER`."""
