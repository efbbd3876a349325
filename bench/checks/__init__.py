"""The long checks. Each module has passes(), and quality.py finds it."""
