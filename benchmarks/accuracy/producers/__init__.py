"""Each prints a description as a PDF, and says where its tables and figures came to stand."""
