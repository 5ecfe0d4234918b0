"""Tables that are no census: named columns, indicators and the electoral court's file."""
