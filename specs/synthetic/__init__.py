"""Seeded generators of the example deposits, which also know their true grades.

They share no code with studyengine, so that its estimates can be tested against them. Random
numbers come from `numpy.random.RandomState`, whose streams NumPy promises never to change.
"""
