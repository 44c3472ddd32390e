"""All that a kernel may touch: its base class, the particles, the water and the set-up."""
