"""From what people type (named coordinates, sines, roots, derivatives, control nets) to a map or a system."""
