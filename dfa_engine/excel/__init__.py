"""The add-in: its build, its installation, its ribbon actions and its worksheet functions."""

from dfa_engine.excel.exit_handlers import replace_exit_handlers

replace_exit_handlers()
