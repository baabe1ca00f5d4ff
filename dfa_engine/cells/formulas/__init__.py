"""One formula as a graph of array operations, and the means to declare a worksheet function."""
