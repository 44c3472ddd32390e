"""What an egg can be, whether it is given by keys or by measurements."""

SMALLEST_EGG, LARGEST_EGG = 0.02, 20.0  # mm; also catches a diameter given in m or µm
HIGHEST_SALINITY = 60.0  # also catches a density given for a salinity
MOST_STAGES = 100
