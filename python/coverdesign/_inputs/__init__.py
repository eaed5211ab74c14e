"""Reading what callers give: plain arguments, tables, geodata, seeds and regions."""
