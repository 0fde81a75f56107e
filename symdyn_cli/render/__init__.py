"""Results to text, LaTeX, JSON, code and plots. Nothing is computed here."""
