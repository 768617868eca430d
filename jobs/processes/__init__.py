"""Reads files in disposable processes, under budgets of time and memory."""
