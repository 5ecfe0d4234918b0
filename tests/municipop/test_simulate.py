import numpy as np
import pytest

from municipop import simulate
from municipop.data import bundled


def test_the_seeded_code_regenerates_the_example(tmp_path):
    simulate.write_example(tmp_path)
    made = {file.name: file.read_text() for file in tmp_path.iterdir()}
    assert len(made) == 5
    assert made == {name: (bundled.EXAMPLE / name).read_text() for name in made}


@pytest.mark.parametrize("gap", [5, 9, 10, 12])
def test_the_control_is_the_sum_of_the_true_areas(gap):
    state = simulate.simulate(7, censuses=(2022 - gap, 2022), noise=False, truth_years=[2050])
    control = state.control().set_index(["year", "sex", "age"])["population"]
    truth = state.true_population().astype({"sex": str}).groupby(["year", "sex", "age"])
    summed = truth["population"].sum()
    assert list(summed.index.unique("year")) == [2022 - gap, 2022, 2050]
    np.testing.assert_allclose(summed, control[summed.index])


def test_the_true_factors_still_hold_twenty_years_on():
    state = simulate.simulate(noise=False, truth_years=[2037, 2042])
    growth = state.truth[2042][..., 1:-1] / state.truth[2037][..., :-2]
    # The state's own growth drifts as its fast areas gain weight, so compare area with area.
    factors = state.factors[..., :-1]
    np.testing.assert_allclose(growth / growth[0], factors / factors[0], rtol=0.002)


def test_the_noise_has_the_variance_of_a_poisson_count():
    state = simulate.simulate(300, horizon=2022)
    residuals = (state.counts[2022] - state.truth[2022]) / np.sqrt(state.truth[2022])
    assert residuals.var() == pytest.approx(1, abs=0.05)


def test_batches_do_not_change_the_result(monkeypatch):
    whole = simulate.simulate(9, noise=False)
    monkeypatch.setattr(simulate, "BATCH", 2)
    pieces = simulate.simulate(9, noise=False)
    np.testing.assert_allclose(pieces.factors, whole.factors)
    np.testing.assert_allclose(pieces.control_counts, whole.control_counts)
