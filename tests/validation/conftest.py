"""The studies of the validation are sound, so none of them may raise an alarm of doc/soundness.md."""

import json

import pytest
from support.specimens import ALARMS


@pytest.fixture(autouse=True)
def no_false_alarm(tmp_path):
    yield
    for result in tmp_path.glob("**/result.json"):
        assert [own for own in json.loads(result.read_text()).get("warnings", []) if own["code"] in ALARMS] == []
