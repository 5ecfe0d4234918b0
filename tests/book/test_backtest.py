import pytest


@pytest.mark.sources
def test_a_state_of_one_municipality_cannot_miss(run_chapter):
    then = "print(state_name, len(local), local.abs().max(axis=None) < 1e-6)"
    assert run_chapter("backtest", then=then, state="DF") == "Distrito Federal 8 True"
