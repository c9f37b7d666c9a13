"""The virtual fields method on motions whose forces have a closed form."""

import numpy as np
import pytest
from support.fields import estimates, lattice, stretched, with_rigid_motion, write_frames

PLACES = lattice(0, 20, 0, 40, 1)
BAND = "band = { bottom = 0, top = 40, left = 0, right = 20 }\nmesh = { size = 10 }"


@pytest.fixture
def sheet(mesofit):
    """A study of a sheet of 2 mm."""

    def study(parameters, material, frames, forces, keys="", band=BAND, places=PLACES):
        write_frames(mesofit.folder / "f.csv", places, frames)
        (mesofit.folder / "study.toml").write_text(f"""
            parameters = {{ {parameters} }}
            materials.m = {{ {material} }}
            [experiments.sheet]
            model = "virtual-fields"
            material = "m"
            thickness = 2
            {band}
            {keys}
            [[experiments.sheet.fields]]
            files = "f.csv"
            record = {{ force = {np.asarray(forces).tolist()} }}
            force_noise = "0.1%"
            """)
        return "study.toml"

    return study


@pytest.mark.parametrize(("objective", "test"), [("A", "tension"), ("B", "compression")])
def test_both_objectives_find_the_modulus_of_a_tapered_sheet(mesofit, sheet, objective, test):
    """Flamant's wedge: the stress is radial, k cos(angle) / r, so both straight edges are free."""
    places = lattice(-60, 60, 60, 120, 1)
    places = places[abs(places.real) < places.imag / 2]
    radius, angle = abs(places), np.angle(places / 1j)
    modulus, nu, k = 200_000, 0.3, 2000 if test == "tension" else -2000
    radial = np.cos(angle) * np.log(radius) + (1 - nu) / 2 * angle * np.sin(angle)
    hoop = -np.sin(angle) * (nu + np.log(radius)) + (1 - nu) / 2 * (angle * np.cos(angle) - np.sin(angle))
    moved = k / modulus * (radial + 1j * hoop) * places / radius
    half = np.arctan(0.5)
    force = 2 * abs(k) * (half + np.sin(2 * half) / 2)
    band = 'band = { bottom = 60, top = 120, left = "-y / 2", right = "y / 2" }\nmesh = { size = 10, order = 2 }'
    study = sheet(
        "E = { min = 50000, max = 400000 }",
        'law = "elastic", E = "E", nu = 0.3',
        with_rigid_motion(places, [moved / 2, moved], 0.02),
        [force / 2, force],
        f'objective = "{objective}"\ntest = "{test}"',
        band,
        places,
    )
    output = mesofit.run("fit", study)
    assert estimates(output)["E"] == pytest.approx(modulus, rel=2e-3)
    assert output.warnings == []


def test_logarithmic_strain_gives_henckys_force_at_a_stretch_of_forty_per_cent(mesofit, sheet):
    stretches = np.array([1.1, 1.25, 1.4])
    frames = [stretched(PLACES, stretch - 1, stretch**-0.3 - 1) for stretch in stretches]
    forces = 40 * 1000 * np.log(stretches) / stretches
    arguments = ("E = 1000", 'law = "elastic", E = "E", nu = 0.3', with_rigid_motion(PLACES, frames, 0.3), forces)
    assert mesofit.run("simulate", sheet(*arguments, 'strain_measure = "logarithmic"')).column("sheet", "force")[
        -3:
    ] == pytest.approx(forces, rel=1e-6)
    assert mesofit.run("simulate", sheet(*arguments)).column("sheet", "force")[-1] > 1.6 * forces[-1]


def test_a_nonlocal_law_softens_as_a_local_one_in_a_uniform_field(mesofit, sheet):
    strains = np.linspace(0, 1e-3, 13)[1:]
    stresses = np.minimum(30000 * strains, 3 * np.exp(-(strains - 1e-4) / (6e-4 - 1e-4)))
    study = sheet(
        "ft = { min = 1, max = 6 }, ef = { min = 3e-4, max = 2e-3 }",
        'law = "isotropic-damage", E = 30000, nu = 0, ft = "ft", ef = "ef", radius = 12',
        [stretched(PLACES, strain, 0) for strain in strains],
        40 * stresses,
    )
    assert estimates(mesofit.run("fit", study)) == pytest.approx({"ft": 3, "ef": 6e-4}, rel=1e-3)


def test_a_crack_band_is_as_wide_as_an_oblong_element_is_across_the_crack(mesofit, sheet):
    strains = np.linspace(0, 0.03, 9)[1:]
    material = 'law = "isotropic-damage", E = 30000, nu = 0, ft = 3, Gf = "Gf"'
    band = "band = { bottom = 0, top = 10, left = 0, right = 14 }\nmesh = { size = 10 }"
    forces = 28 * 3 * np.exp(-(strains - 1e-4) / (0.09 / 30 - 0.5e-4))
    study = sheet("Gf = 0.09", material, [stretched(PLACES, strain, 0) for strain in strains], forces, band=band)
    assert mesofit.run("simulate", study).column("sheet", "force")[-8:] == pytest.approx(forces, rel=1e-4)


def test_smoothing_in_time_keeps_the_balance_of_uneven_steps(mesofit, sheet):
    strains = np.array([1, 2, 3, 9, 10, 11, 30]) * 1e-4
    frames = [stretched(PLACES, strain, -0.3 * strain) for strain in strains]
    study = sheet("E = 1000", 'law = "elastic", E = "E", nu = 0.3', frames, 40_000 * strains)
    output = mesofit.run(
        "simulate", mesofit.copy(mesofit.folder / study, ("force_noise", "smooth_time = 5\nforce_noise"))
    )
    assert output.column("sheet.measured-1", "simulated") == pytest.approx(
        output.column("sheet.measured-1", "measured")
    )


def test_a_region_beside_the_field_and_a_field_in_other_units_are_refused(mesofit, sheet):
    arguments = ("E = 1000", 'law = "elastic", E = "E", nu = 0.3')
    beside = sheet(*arguments, [stretched(PLACES, 1e-3, 0)], [40], band=BAND.replace("bottom = 0", "bottom = -90"))
    assert "misses the specimen" in mesofit("check", beside, status=2).stderr
    assert (
        "displacements' unit" in mesofit("check", sheet(*arguments, [stretched(PLACES, 5, 0)], [40]), status=2).stderr
    )
