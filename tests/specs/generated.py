"""Holding an example's data against its generator."""


def assert_same_files(committed, made):
    assert sum(file.stat().st_size for file in committed.iterdir()) < 2e6
    for file in committed.iterdir():
        both = (it.read_text(encoding="utf-8").splitlines() for it in (file, made / file.name))
        # Other machines round a rare value the other way.
        assert sum(kept != new for kept, new in zip(*both, strict=True)) <= 5, file.name
