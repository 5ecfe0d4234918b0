"""What follows any method: whole people, single ages, groups, intervals and the tidy frame."""
