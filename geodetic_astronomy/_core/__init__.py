"""Float arithmetic and unit handling that every formula shares."""
