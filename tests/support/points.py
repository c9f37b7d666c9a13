"""Studies at a material point."""

import numpy as np

COMPONENTS = ("xx", "yy", "zz", "yz", "zx", "xy")
M4 = 'law = "microplane-m4"\nE = 25000\nnu = 0.18\nk1 = 2.45e-4'
LUBLINER = 'law = "lubliner"\nE = 30000\nnu = 0.2\nfc = 45\nft = 4.5\nfc2 = 54\npsi = 38\nyield_ratio = 0.4\npeak_plastic_strain = 1e-3'
LEMAITRE = 'law = "lemaitre"\nE = 210000\nnu = 0.3\nsy = 620\nr = 3.5\nS = 1.5'


def point_study(mesofit, material, experiments, more=""):
    """An experiment is at a point unless its text names another model."""
    text = f"{more}\n[materials.own]\n{material}\n"
    for name, experiment in experiments.items():
        model = "" if "model =" in experiment else 'model = "point"\n'
        text += f'[experiments.{name}]\n{model}material = "own"\n{experiment}\n'
    (mesofit.folder / "study.toml").write_text(text)
    return "study.toml"


def channels(out, experiment):
    rows = out.table(experiment)
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
