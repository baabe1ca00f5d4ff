"""Reading a claims triangle as people keep them. Start at ``reading``."""
