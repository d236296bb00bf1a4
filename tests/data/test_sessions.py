import pytest

from gridlib import InputError
from gridlib.data.sessions import simulated_sessions


@pytest.mark.parametrize("name", ["days", "per_day"])
@pytest.mark.parametrize("value", [0.5, -1, "3"])
def test_a_count_that_is_no_whole_number_is_refused_by_its_name(name, value):
    with pytest.raises(InputError, match=f"{name} is .*: give a whole number"):
        simulated_sessions("2016-04-01", **{"days": 3, "per_day": 2, name: value})
