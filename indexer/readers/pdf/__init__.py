"""PDFs: their text layer where that is sound, and OCR where it is not."""
