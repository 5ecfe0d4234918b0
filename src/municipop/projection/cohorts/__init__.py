"""The methods that give sexes and ages."""
