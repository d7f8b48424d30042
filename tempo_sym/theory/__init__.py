"""Terms, theories, claims and derivations: immutable data that every other part shares."""
