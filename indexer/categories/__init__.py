"""Classifies pages by their text, layout and image features, from a user's examples."""
