"""Running the notebooks, building the book, and the command line."""
