"""A seeded trial of the field-book reduction, on simulated books with and without slips."""
