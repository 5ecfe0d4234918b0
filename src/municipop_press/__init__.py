"""From notebooks to a website and a PDF. It knows no demography."""
