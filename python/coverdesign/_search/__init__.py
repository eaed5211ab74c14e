"""The calls that find a design, among candidates or in a box."""
