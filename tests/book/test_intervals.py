import pytest


@pytest.mark.sources
def test_the_steps_give_the_package_s_ends_beyond_ten_years(run_chapter):
    then = """print(
        name,
        np.allclose(ends["Our steps"], ends["The package"], rtol=0, atol=1),
        np.allclose(sums.loc["Our steps"], sums.loc["The package"], rtol=0, atol=1.5),
    )"""
    shown = run_chapter("intervals", then=then, state="RR", year=2045, municipality="Boa Vista")
    assert shown == "Boa Vista True True"
