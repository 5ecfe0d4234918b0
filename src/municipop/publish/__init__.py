"""From notebooks to the HTML book and its PDF."""
