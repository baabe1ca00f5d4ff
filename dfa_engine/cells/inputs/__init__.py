"""The random inputs of a cell model."""
