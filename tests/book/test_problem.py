"""The first chapter, on a reader's state."""

import pytest


@pytest.mark.sources
def test_a_state_with_a_new_municipality_is_compared_whole(run_chapter):
    then = "print(state_name, error.count(), int(count.sum()), len(rn))"
    assert run_chapter("problem", then=then, state="para") == "Pará 144 8120131 167"
