"""Premium and capital, as tables, charts and words."""
