"""Reading: from a file to the keys, columns and instants of a field book."""
