"""From bytes to a validated problem: decoding, YAML and TOML, and the expression grammar."""
