import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.core import Budget, Uncertain, monte_carlo, propagate
from boresight.core.uncertainty import Varying, few_readings, mean_of


@given(value=st.floats(1e-12, 1e12), share=st.floats(1e-4, 0.1), power=st.integers(1, 4))
def test_a_power_multiplies_the_relative_uncertainty(value, share, power):
    found = propagate(lambda x: {"y": x["x"] ** power}, {"x": Uncertain(value, share * value)})["y"]
    assert found.budget.u / found.value == pytest.approx(power * share, rel=1e-5)


def test_first_order_agrees_with_monte_carlo():
    def model(x):
        return {"gain": 10 * np.log10(x["power"] * x["length"] ** 2) - x["loss"]}

    inputs = {
        "power": Uncertain(2e-9, 4e-11),
        "length": Uncertain(5, 0.05),
        "loss": Uncertain(1, 0.1),
    }
    first_order = propagate(model, inputs)["gain"].budget.u
    assert first_order == pytest.approx(monte_carlo(model, inputs, 4000)["gain"], rel=0.03)


def test_an_input_that_enters_twice_stays_correlated():
    def model(x):
        return {"sum": (x["a"] + x["e"]) + x["e"], "difference": (x["a"] + x["e"]) - x["e"]}

    found = propagate(model, {"a": Uncertain(1), "e": Uncertain(0, 0.1)})
    assert found["sum"].budget.terms == {"e": pytest.approx(0.2)}
    assert found["difference"].budget == Budget({}, ("a",))


def test_a_tiny_input_without_uncertainty_is_listed_and_stays_positive():
    budget = propagate(lambda x: {"y": np.log(x["watts"])}, {"watts": Uncertain(1e-12)})["y"].budget
    assert (budget.u, budget.not_stated) == (None, ("watts",))


def test_terms_of_one_kind_are_listed_together():
    inputs = {
        "noise@a": Varying(np.zeros(2), np.array([3, 5])),
        "noise@b": Varying(0, np.array([4, 12])),
    }
    budget = propagate(lambda x: {"y": x["noise@a"] - x["noise@b"]}, inputs)["y"].budget
    np.testing.assert_allclose(budget.terms["noise"], [5, 13])
    assert budget.at(1).expanded == pytest.approx(26)


def test_the_mean_of_repeats():
    assert mean_of([1, 2, 3]) == Uncertain(2, pytest.approx(3**-0.5))
    assert mean_of([7]).u is None


def test_few_readings_follow_the_gum_s_table_of_student_s_t():
    assert [2 * few_readings(n) for n in (2, 6, 50)] == pytest.approx([4.53, 2.52, 2.05], abs=0.005)
