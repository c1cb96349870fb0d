"""A pytest plugin: the slow tests start first, so that no core is left idle at the end.

`--quick` leaves them out. A test that takes over a second or two belongs in this list.
"""

SLOW = (
    "tests/deploy/test_image.py",
    "tests/site/test_agreement.py",
    "tests/browser/",
    # A false clock spoils a browser profile, so these come when no other test needs one.
    "tests/browser/test_outages.py",
    "tests/browser/test_first_minute.py",
    "tests/deploy/",
    "tests/test_install.py",
    "tests/coexist/test_figures.py::test_a_picture",
    "tests/coexist_core/field_data/experiments/test_fits.py::test_each_reference",
    "tests/coexist_cli/test_reproduce.py::test_the_quick_report",
    "tests/coexist_cli/test_sweep.py::test_a_dask_cluster",
    "tests/coexist_cli/test_sweep.py::test_an_interrupted",
    "tests/coexist_cli/test_sweep.py::test_processes",
    "tests/coexist_cli/test_commands.py::test_the_other_ways_to_serve",
    "tests/coexist_core/rarity_cost/test_losses.py::test_every_row_of_the_authors",
    "tests/coexist_core/self_limitation/test_paper.py::test_table_1",
    "tests/coexist_core/self_limitation/test_times.py::test_against_the_dense_chain",
    "tests/coexist_core/mortality/test_noisy.py::test_the_step_size",
    "tests/coexist_core/mortality/test_states.py::test_scipy_ends",
    "tests/coexist_core/community/test_pools.py::test_survivors_are_those_of_lsoda",
    "tests/coexist_core/rarity_cost/test_states.py::test_brute_force",
    "tests/coexist_core/field_data/reading/test_resaved_files.py",
    "tests/callbacks/test_live.py::test_a_panel_whose_key",
    "tests/callbacks/test_live.py::test_so_does_any_mixture",
    "tests/callbacks/test_live.py::test_every_corner",
    "tests/coexist_server/test_api.py::test_the_largest",
    "tests/coexist_server/test_faults.py::test_a_disk_that_is_really_full",
    "tests/coexist_server/test_warm_start.py",
    "tests/coexist_core/field_data/series/test_series_fits.py::test_intervals",
    "tests/layouts/test_verdicts.py::test_simulation",
    "tests/promises/test_stored.py::test_the_engine_still_agrees",
)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")


def pytest_collection_modifyitems(config, items):
    def rank(item):
        starts = [start for start in SLOW if item.nodeid.startswith(start)]
        return SLOW.index(max(starts, key=len)) if starts else len(SLOW)

    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if rank(item) < len(SLOW)])
        items[:] = [item for item in items if rank(item) == len(SLOW)]
    items.sort(key=rank)
