"""Steps without Python.

The loops that one step calls are recorded, with placeholders for the particles' arrays. Compiled code then takes a
small batch of particles through all the steps of a leg, while they stay in the processor's cache. It calls the same
machine code as a step made from Python does, so the results are the same to the bit.
"""
