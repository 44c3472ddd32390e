"""Triangle meshes. Positions are metres on the mesh's plane, and each particle remembers its triangle."""
