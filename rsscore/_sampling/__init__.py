"""Designs and samples: each design supplies g to the likelihood."""
