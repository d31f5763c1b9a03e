"""The standards' own calculations, worked automatically."""
