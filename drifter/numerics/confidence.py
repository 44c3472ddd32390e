"""The width of a confidence interval."""

Z_95 = 1.959964  # standard deviations either side of a normal mean that hold 95 %
