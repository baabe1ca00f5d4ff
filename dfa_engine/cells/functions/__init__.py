"""The worksheet functions, by Excel's categories. ``formulas.registry`` says how to add one."""
