"""A Document to other files: text, spreadsheets, pictures and the debug overlay."""
