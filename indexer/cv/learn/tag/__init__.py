"""Stage 2: finds the personal details, headings, columns, entries and their fields."""
