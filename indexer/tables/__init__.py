"""Tables, in stages: detect, structure, validate, assemble. `finder` runs them on a page."""
