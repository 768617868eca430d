"""All that calls PDFium, the first PDF reader."""
