"""Shares the reading among machines, through Celery on Redis.

The catalog stays the queue of record. A task only names a document that is queued there, so one
that is delivered twice does nothing, and one that is lost is sent again.
"""
