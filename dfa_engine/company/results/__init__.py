"""What is measured of a company's run."""
