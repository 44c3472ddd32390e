from drifter.column import egg_column


def test_the_result_prints_briefly_shows_a_table_and_draws_its_figures():
    water = {"depth": 40, "temperature": 7, "salinity": 35, "wind": 5}
    eggs = {"species": "<ling>", "diameter": 1, "neutral_salinity": 33}
    result = egg_column({"water": water, "eggs": eggs, "transient": {"duration": "1 h"}})
    shown = result.egg_column
    assert repr(shown) == "<EggColumnResult: eggs of <ling>; profiles: 1>"
    assert "&lt;ling&gt;" in shown._repr_html_() and "<ling>" not in shown._repr_html_()
    assert shown.tables["summary"].median_depth.item() == result.median_depth.item()
    assert list(shown.plot()) == ["profile", "transient"]
