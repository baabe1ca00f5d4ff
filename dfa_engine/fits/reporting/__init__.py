"""The write-up of a fit of the catastrophe reporting models."""
