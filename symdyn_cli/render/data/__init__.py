"""Results for programs: JSON, tables, SymPy objects and algebra files."""
