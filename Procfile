web: PYTHONPATH=$PWD python -m scripts serve --no-worker --host 0.0.0.0 --port ${PORT:-8000}
worker: PYTHONPATH=$PWD python -m scripts worker
