"""A search of the spec, in the core's own terms."""

from studyengine.geostat.estimation import SearchPass
from studyengine.geostat.geometry.benches import Benches
from studyengine.spec.sections.estimation.searches import Search
from studyengine.spec.sections.space import ellipsoid_of


def search_pass(search: Search, benches: Benches | None = None) -> SearchPass:
    assert benches or not search.within_bench
    return SearchPass(
        ellipsoid_of(search.radii, search.rotation),
        search.min_samples,
        search.max_samples,
        search.max_per_hole,
        search.min_holes,
        search.max_per_octant,
        search.min_octants,
        benches if search.within_bench else None,
    )
