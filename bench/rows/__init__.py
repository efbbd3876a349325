"""What is compared with what. Each module has rows(library), and run.py finds it."""
