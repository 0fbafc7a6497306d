from pathlib import Path

import pytest
from hypothesis import settings

from tests.studies import Study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The public data sets and acceptance cases, which are not part of the repository."""
    if not (SHARED / "cases").is_dir():
        pytest.skip("the folder of public data and acceptance cases is not beside the repository")
    return SHARED


@pytest.fixture
def study(tmp_path):
    return Study(tmp_path)
