"""Reading a star catalogue: the file, its headings, its columns, and the two angles."""
