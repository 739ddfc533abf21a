"""The one likelihood and the one solver."""
