"""Random fields, from the study file to the output folder."""

import h5py
import numpy as np


def field(material, *lines):
    return "[experiments.pull]", "\n".join([f"[materials.{material}.random_field]", *lines, "[experiments.pull]"])


MORTAR = field("mortar", 'of = ["E", "ft"]', "cov = 0.2", "correlation = 1", "length = 3")
BOND = field("bond", 'of = "ft"', "cov = 0.3", 'distribution = "weibull"', "length = 3", 'kernel = "exponential"')


def written_fields(output):
    with h5py.File(output.folder / "pull.h5") as file:
        assert file.attrs["format"] == 1
        regions = file["mesh/region_names"].asstr()[:][file["mesh/region"][:]]
        return regions, {name: values[:] for name, values in file["random_fields"].items()}


def test_simulate_writes_and_draws_the_same_fields_on_any_team(mesofit, small_study):
    study = mesofit.copy(small_study, MORTAR, BOND)
    alone = mesofit.run("simulate", study, "--jobs", 1)
    regions, fields = written_fields(alone)
    assert sorted(fields) == ["interface_ft", "matrix_E", "matrix_ft"]
    for name, values in fields.items():
        assert (np.isfinite(values) == (regions == name.split("_")[0])).all()
        assert f'Name="{name}"' in (alone.folder / "pull.xdmf").read_text()
    assert 0.05 < np.nanstd(fields["matrix_E"]) / 30000 < 0.4
    np.testing.assert_allclose(fields["matrix_ft"] / 3, fields["matrix_E"] / 30000)

    team = mesofit.run("simulate", study, "--jobs", 2, "--ranks-per-simulation", 2, out="team")
    np.testing.assert_equal(written_fields(team)[1], fields)
    np.testing.assert_allclose(max(team.column("pull", "force")), max(alone.column("pull", "force")), rtol=2e-3)
    for label in ("E of mortar", "ft of mortar", "ft of bond"):
        assert label in (team.folder / "report.html").read_text()


def test_no_variation_gives_the_curve_without_a_field(mesofit, small_study):
    study = mesofit.copy(small_study, MORTAR, ("cov = 0.2", "cov = 0"))
    with_field = mesofit.run("simulate", study, "--jobs", 1)
    assert with_field.table("pull") == mesofit.run("simulate", small_study, "--jobs", 1, out="plain").table("pull")


def test_a_field_alone_makes_samples_differ(mesofit, small_study):
    constants = ("{ min = 2, max = 4 }", "3"), ('{ min = 0.05, max = 0.2, scale = "log" }', "0.1")
    study = mesofit.copy(small_study, MORTAR, ('material = "concrete"', 'material = "mortar"'), *constants)
    output = mesofit.run("sample", study, "--samples", 4, "--jobs", 1)
    assert [row["status"] for row in output.table("samples")] == ["ok"] * 4
    assert len(set(output.column("samples", "pull.peak"))) == 4
