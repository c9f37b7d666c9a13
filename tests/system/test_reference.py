"""The acceptance studies that take seconds."""

import pytest


def test_the_tension_test_meets_its_independent_solution(mesofit, shared):
    out = mesofit.run("simulate", shared / "studies/tension-given-aggregates.toml")
    assert out.result["experiments"]["tension"]["peak"] == pytest.approx(2.655, rel=0.015)
    assert out.result["experiments"]["tension"]["work"] == pytest.approx(0.0545, rel=0.1)
    assert out.warnings == []


def test_the_softening_bar_is_identified(mesofit, shared):
    out = mesofit.run("identify", shared / "studies/softening-bar.toml")
    for name, (truth, exact_error) in {"E": (110, 5.8), "ft": (3.2, 0.021), "G": (2.6, 0.22)}.items():
        assert out.result["parameters"][name]["estimate"] == pytest.approx(truth, abs=2 * exact_error)
        assert 0.83 <= out.result["parameters"][name]["coverage"] <= 0.96
    assert out.warnings == []
    # The second point is still elastic, and fixes E to its noise over its strain.
    assert out.result["parameters"]["E"]["chain"]["std"] == pytest.approx(0.03 / 0.023, rel=0.2)


@pytest.mark.parametrize("name", ["beam-measured", "tension-random-aggregates"])
def test_the_long_studies_are_valid(mesofit, shared, name):
    assert "200 simulations" in mesofit("check", shared / f"studies/{name}.toml").stdout
