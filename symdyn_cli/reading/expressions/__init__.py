"""Text to tokens, tokens to a syntax tree, and the tree to its value."""
