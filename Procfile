web: pagehound serve --no-worker --port ${PORT:-8000}
worker: pagehound worker
