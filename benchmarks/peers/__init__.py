"""Programs that run inside a peer's environment. Each answers in JSON."""
