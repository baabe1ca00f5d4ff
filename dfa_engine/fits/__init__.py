"""From data to assumptions. Each package is one command: its reading, its method and its pages."""
