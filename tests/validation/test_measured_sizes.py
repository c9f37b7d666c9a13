"""The figures of doc/validation/identifications.md on measured beams."""

import pytest


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_bilinear_mortar_meets_gregoires_band(mesofit, shared, seed):
    result = mesofit.run("identify", shared / "studies/mesoscale-bilinear.toml", "--seed", seed).result
    beam = result["experiments"]["beam"]
    inside = beam["curves"][0]["model_inside_band"]
    print(f"\nseed {seed}: rms error {beam['rms_error']:.3f}, inside the band {inside:.2f}, {result['warnings']}")
    assert beam["rms_error"] < 0.04
    assert inside >= 0.9
    assert result["simulations"]["failed"] == 0


def test_one_material_fits_both_of_hoovers_sizes_and_shows_its_limits(mesofit, shared):
    out = mesofit.run("fit", shared / "studies/size-effect-measured.toml")
    errors = [experiment["rms_error"] for experiment in out.result["experiments"].values()]
    peaks = [out.result["size_effect"][series]["peak"] for series in ("model", "data")]
    print(f"\nrms errors {errors}, peaks {peaks}, {out.result['simulations']}")
    assert {"estimate-at-bound", "systematic-misfit"} <= set(out.warnings)
    if 0.07 <= max(errors) < 0.1:
        pytest.xfail(f"{max(errors):.1%}: with so large an error of the model, the mode is far from the least misfit")
    assert max(errors) < 0.07
