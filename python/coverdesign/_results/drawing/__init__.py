"""What a design draws itself with. matplotlib is imported on first use, never before."""
