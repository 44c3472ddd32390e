"""Grids of rows and columns: regular, projected or curvilinear, with currents at the centres or on the faces."""
