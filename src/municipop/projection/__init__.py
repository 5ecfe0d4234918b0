"""Censuses, a control and a method in; a tidy projection out. It knows no country."""
