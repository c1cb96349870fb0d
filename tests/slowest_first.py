"""A pytest plugin that starts the long files first, so that no core is left idle at the end."""

SLOW = (
    "tests/deploy/test_image.py",
    "tests/browser/",
    "tests/deploy/",
    "tests/coexist_cli/",
    "tests/test_install.py",
    "tests/coexist_core/self_limitation/test_paper.py",
)


def pytest_collection_modifyitems(items):
    def rank(item):
        places = (place for place, start in enumerate(SLOW) if item.nodeid.startswith(start))
        return next(places, len(SLOW))

    items.sort(key=rank)
