"""The write-up of equity models fitted to a market."""
