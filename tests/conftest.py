import math

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def absolute():
    """From our relative error at H = 0.1 to Bayer and Breneis's absolute one."""
    return 1 / (math.sqrt(0.2) * math.gamma(0.6))
