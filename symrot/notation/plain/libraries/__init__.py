"""The spellings of NumPy, SymPy, MATLAB, Eigen and others, read as our own."""
