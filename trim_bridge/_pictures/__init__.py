"""Pictures. Floats appear here only to place things on a page."""
