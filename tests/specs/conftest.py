import pytest

import studyengine


@pytest.fixture(scope="module")
def query(out):
    """Columns as arrays, from the results that a module's `out` fixture gives."""

    def columns(sql):
        table = studyengine.open_results(out).query(sql)
        return {name: table[name].to_numpy() for name in table.column_names}

    return columns
