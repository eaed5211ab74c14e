"""What a search returns, and the measures of a design."""
