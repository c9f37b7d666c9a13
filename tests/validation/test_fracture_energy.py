"""The table "One crack" of doc/validation.md: the work of even specimens in tension, over Gf times their section."""

import pytest
from support.specimens import LAWS_WITH_ENERGY, shares_of_fracture_energy

# Each with the range that was measured.
EXPECTED_MISSES = {}


@pytest.mark.parametrize("analysis", ["plane-stress", "plane-strain", "axisymmetric", "3d"])
@pytest.mark.parametrize("law", LAWS_WITH_ENERGY)
def test_three_heights_on_three_meshes_dissipate_the_fracture_energy(mesofit, request, law, analysis):
    if miss := EXPECTED_MISSES.get((law, analysis)):
        request.applymarker(pytest.mark.xfail(reason=miss, strict=True))
    heights, sizes = ((40, 60, 90), (8, 6.5, 5)) if analysis == "3d" else ((50, 100, 200), (8, 6, 4))
    shares = shares_of_fracture_energy(mesofit, LAWS_WITH_ENERGY[law], analysis, heights, sizes)
    print(f"\n{law}, {analysis}: {min(shares.values()):.2f} to {max(shares.values()):.2f} Gf")
    assert shares == pytest.approx(dict.fromkeys(shares, 1), rel=0.15)
