web: pagehound serve --no-worker --host 0.0.0.0 --port ${PORT:-8000}
worker: pagehound worker
