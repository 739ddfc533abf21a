"""Reading samples: a source becomes rows of cells, then a table, then a ranked sample."""
