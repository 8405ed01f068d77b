"""Classifiers, the learning-curve loop and the curve fit."""
