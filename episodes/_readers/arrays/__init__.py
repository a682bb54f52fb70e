"""Files of named arrays: HDF5 and MATLAB."""
