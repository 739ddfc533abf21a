"""Estimates of parameters and of R, with their uncertainty."""
