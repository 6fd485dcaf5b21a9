import gc


def pytest_collection_finish():
    """With all of Numba and every test in memory, the collector would take much of the time."""
    gc.freeze()
    gc.set_threshold(50_000)
