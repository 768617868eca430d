"""Keeps a library in step with folders. Nothing is ever written there."""
