"""``thermo-ift list``, as a user sees it."""

import json

from thermo_ift.cli import main


def listed(capsys, *words):
    assert main(["list", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_pair_comes_with_its_tiers_and_its_range(capsys):
    (pair,) = listed(capsys, "toluene", "water")
    assert (pair["tier"], pair["k"], pair["splits"]) == ("fitted", "published", True)
    assert pair["Tmin"] < 298 < pair["Tmax"]


def test_only_the_chosen_tier_is_listed(capsys):
    assert main(["list", "--tier", "fitted"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) > 400
    assert all("fitted" in line for line in lines[1:])


def test_a_surface_pair_is_listed_once_for_each_table_that_has_it(capsys):
    assert [pair["tier"] for pair in listed(capsys, "--surface", "water", "ethanol")] == ["fitted", "published"]
    assert main(["list", "--surface", "water", "ethanol", "--tier", "published"]) == 0
    _, row, summary = capsys.readouterr().out.splitlines()
    assert "published" in row
    assert summary.startswith("Tabulated pairs: 1.")
