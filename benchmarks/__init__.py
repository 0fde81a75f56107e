"""Time and memory of symdyn beside its peers. docs/performance.md has the method and the figures."""
