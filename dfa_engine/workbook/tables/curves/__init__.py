"""Reading a risk-free curve, for a fit and for a company alike."""
