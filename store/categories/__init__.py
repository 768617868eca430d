"""The categories of a library: its users' labels, its model, and that model's guesses."""
