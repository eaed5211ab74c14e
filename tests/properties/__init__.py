"""What must hold for every call, tried on generated ones. `__main__` runs any range of them."""
