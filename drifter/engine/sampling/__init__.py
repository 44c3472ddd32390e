"""Values of the ocean at particles, on any kind of grid: the records held, levels, profiles and derived fields."""
