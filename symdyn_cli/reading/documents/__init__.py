"""Bytes to a tree of text with places: encodings, YAML and TOML."""
