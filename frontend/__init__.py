"""Templates, styles and scripts of the web app."""
