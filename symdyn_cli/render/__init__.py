"""Exact results laid out as text, LaTeX, JSON, code and plots. Nothing is derived here."""
