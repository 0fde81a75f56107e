"""The keys of an algebra file, one module for each group."""
