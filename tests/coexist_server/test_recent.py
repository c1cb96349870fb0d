from coexist_server.recent import Recent


def test_it_keeps_to_its_limit_and_drops_what_has_gone_unused_longest():
    recent = Recent(100)
    for number in range(15):
        recent.set(str(number), b"x" * 10)
        recent.get("0")
    recent.set("large", b"x" * 11)
    kept = [name for name in (*map(str, range(15)), "large") if recent.get(name)]
    assert kept == ["0", *map(str, range(6, 15))]
