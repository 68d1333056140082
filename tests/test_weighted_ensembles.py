"""The weighted CRPS, against Python's scoringrules."""

import numpy as np
import pytest
import scoringrules
from support import agrees, one


@pytest.mark.parametrize("kind", ["tw", "ow", "vr"])
@pytest.mark.parametrize(("lower", "upper"), [(-1, 2), (0.5, np.inf), (-np.inf, 0), (-np.inf, np.inf)])
def test_against_scoringrules(db, kind, lower, upper):
    # Halves, so that some values lie on the bounds.
    for observed, *members in np.random.default_rng(5).integers(-6, 7, (25, 20)) / 2:
        score = getattr(scoringrules, f"{kind}crps_ensemble")
        expected = score(np.array([observed]), np.array([members]), a=lower, b=upper, backend="numpy").item()
        ours = one(db, f"SELECT list_{kind}crps_ensemble(?, ?, ?, ?)", observed, members, lower, upper)
        assert agrees(ours, expected, 1e-12)
