"""One module for each suite. Its `run` measures, and returns the figures as Markdown."""
