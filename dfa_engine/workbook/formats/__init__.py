"""The file formats of workbooks, and the limits on what is read from any file."""
