"""The pages of a company model's report."""
