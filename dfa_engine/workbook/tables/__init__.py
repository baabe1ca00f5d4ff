"""Reading a table of data, from a text file or a sheet, as people really save them."""
