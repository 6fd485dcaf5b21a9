import gc


def pytest_collection_finish():
    """With all of Numba and every test in memory, the collector would take much of the time."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would start with the files that have most tests


def pytest_collection_modifyitems(items):
    """Whole runs go first, so that no core waits for one of them at the end."""
    items.sort(key=lambda item: not item.nodeid.startswith("tests/pipeline/"))
