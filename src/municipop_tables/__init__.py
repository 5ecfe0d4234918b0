"""Users' files into tidy tables, and tables into files. It knows no projection."""
