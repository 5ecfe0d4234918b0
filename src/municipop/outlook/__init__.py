"""The pages of results: one for each state, one for Brazil, and the report on a user's areas.

``results`` computes; ``words`` and ``cautions`` say what it found; ``sections`` lays them out.
"""
