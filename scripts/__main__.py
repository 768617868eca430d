"""`python -m scripts`: the command, from a checkout that is not installed, as in the Procfile."""

from scripts.cli import main

main()
