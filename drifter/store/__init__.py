"""A run's folder: the name of every file in it, their readers, and the one way to write a file safely."""
