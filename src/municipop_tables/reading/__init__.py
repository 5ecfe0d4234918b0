"""The stages of the reader, in the order that a file goes through them.

``opening`` (with ``text_files`` and ``workbooks``) gives grids of cells. ``layout`` finds the
tables in a grid, ``headers`` and ``captions`` say what their columns mean, and ``figures`` turns
each into counts with a place (``places``), year, sex and age. ``tally`` puts the counts of all
files in one array, ``census`` makes five-year groups of each year, ``checks`` and ``totals`` test
them, and ``result`` lays them out. ``words``, ``ages`` and ``numerals`` read single cells.
"""
