"""``thermo-ift plot``. Identities: each figure holds what the public functions return, in the units on its axes."""

import shlex
import subprocess
import sys

import numpy as np
import pytest
from matplotlib import pyplot

import thermo_ift as ift
from thermo_ift.cli import main
from thermo_ift.plots import canvas
from thermo_ift.plots.ternary import CORNERS

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.fixture
def axes_of(monkeypatch):
    """Runs a command, and returns the axes that its window would show."""
    figures = []
    monkeypatch.setattr(canvas, "in_window", lambda size: figures.append(canvas.off_screen(size)) or figures[-1])
    monkeypatch.setattr(canvas, "show", lambda: None)

    def run(line):
        assert main(["plot", *shlex.split(line)]) == 0
        return figures[-1].axes

    return run


def lines(ax, label):
    return [line.get_xydata() for line in ax.lines if line.get_label() == label]


def fractions(points):
    return np.column_stack([points, np.ones(len(points))]) @ np.linalg.inv(np.column_stack([CORNERS, np.ones(3)]))


def test_tension_against_temperature_with_its_band_and_gap(axes_of, capsys):
    (ax,) = axes_of("tension water phenol -T -5C:90C")
    T, sigma = ax.lines[0].get_data()
    expected = ift.LiquidLiquid(["water", "phenol"]).interface(T)
    assert (T[0], T[-1]) == pytest.approx((268.15, 363.15))
    assert sigma == pytest.approx(expected.sigma * 1e3, nan_ok=True)
    assert np.isnan(sigma[-1])
    assert np.nanmin(sigma) < 0.005  # the curve is followed into the critical point
    band = ax.collections[0].get_paths()[0].vertices
    assert np.ptp(band[band[:, 0] == T[0], 1]) == pytest.approx(2e3 * expected.uncertainty[0])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("temperature (K)", "tension (mN/m)")
    printed = capsys.readouterr().err
    assert printed.count("have no tension") == printed.count("supercooled") == 1


def test_a_binary_surface_runs_from_one_pure_liquid_to_the_other(axes_of):
    (ax,) = axes_of("tension surface water ethanol -T 30C --basis mass --method BUTLER")
    w, sigma = ax.lines[0].get_data()
    expected = ift.LiquidVapor(["water", "ethanol"]).sigma(303.15, ws=np.column_stack([1 - w, w]), method="BUTLER")
    assert (w[0], w[-1]) == (0, 1)
    assert sigma == pytest.approx(expected * 1e3)
    assert "mass fraction of ethanol" in ax.get_xlabel()


def test_vary_keeps_the_proportions_of_the_others(axes_of):
    (ax,) = axes_of("tension acetone=0.2 water=0.6 toluene=0.2 --vary 67-64-1")
    x, sigma = ax.lines[0].get_data()
    feeds = np.column_stack([x, 0.75 * (1 - x), 0.25 * (1 - x)])
    expected = ift.LiquidLiquid(["acetone", "water", "toluene"]).sigma(298.15, zs=feeds)
    assert sigma == pytest.approx(expected * 1e3, nan_ok=True)
    assert "fraction of acetone" in ax.get_xlabel()


def test_binary_diagram(axes_of):
    diagram, panel = axes_of("diagram water 1-butanol -T 280:410")
    (critical,) = lines(diagram, "critical point")[0]
    sigma, T = panel.lines[0].get_data()
    below = critical[1] > T
    expected = ift.LiquidLiquid(["water", "1-butanol"]).interface(T[below])
    assert sigma[below] == pytest.approx(expected.sigma * 1e3, rel=1e-4)
    drawn = np.sort([side[below, 0] for side in lines(diagram, "binodal")], axis=0)
    assert drawn == pytest.approx(np.array(expected.phases)[..., 1])
    assert sigma[critical[1] == T] == 0
    assert np.isnan(sigma[critical[1] < T]).all()
    assert diagram.get_xlabel() == "mole fraction of 1-butanol"


def test_a_diagram_has_the_tie_lines_of_its_method(axes_of):
    """Gradient theory has its own NRTL parameters for this system."""
    diagram = axes_of("diagram water 'butyl acetate' 1-butanol -T 303.15 --method DGT")[0]
    (tie_lines,) = diagram.collections
    ends = fractions(tie_lines.get_segments()[5])
    system = ift.LiquidLiquid(["water", "butyl acetate", "1-butanol"])
    expected = system.interface(303.15, zs=ends.mean(axis=0), method="DGT")
    assert ends[np.argsort(-ends[:, 0])] == pytest.approx(np.array(expected.phases), abs=1e-7)
    assert tie_lines.get_array()[5] == pytest.approx(expected.sigma * 1e3, rel=1e-4)


def test_the_tension_does_not_jump_at_an_edge_whose_pair_has_parameters_of_its_own(axes_of):
    names = ["water", "butyl acetate", "acetone"]
    panel = axes_of(f"diagram {shlex.join(names)} --method DGT")[1]
    beside = ift.LiquidLiquid(names).sigma(298.15, zs=[0.5, 0.5 - 1e-7, 1e-7], method="DGT")
    assert panel.lines[0].get_ydata()[0] == pytest.approx(beside * 1e3, rel=1e-3)


def test_profile(axes_of):
    (ax,) = axes_of("profile surface methane=0.2 decane=0.8 -T 310.93 --eos SRK")
    expected = ift.LiquidVapor(["methane", "decane"], eos="SRK").profile(310.93, zs=[0.2, 0.8])
    assert lines(ax, "methane")[0] == pytest.approx(np.column_stack([expected.z * 1e9, expected.rhos[:, 0] / 1e3]))
    assert expected.plot(ax) is ax


def test_boiling_liquids_have_no_binodal_and_no_critical_point(axes_of):
    diagram, _ = axes_of("diagram water 1-butanol -T 280:410 -P 1atm")
    x, T = lines(diagram, "binodal")[0].T
    assert 355 < T[np.isfinite(x)].max() < 372
    assert not lines(diagram, "critical point")
    assert lines(diagram, "no tension")


@pytest.mark.parametrize(("basis", "keyword"), [("mole", "zs"), ("mass", "ws"), ("volume", "Vfls")])
def test_each_tie_line_is_coloured_by_the_tension_of_any_feed_on_it(axes_of, basis, keyword):
    diagram, panel = axes_of(f"diagram water toluene acetone --basis {basis}")[:2]
    (tie_lines,) = diagram.collections
    feeds = fractions([0.3 * first + 0.7 * second for first, second in tie_lines.get_segments()]).round(12).clip(0)
    expected = ift.LiquidLiquid(["water", "toluene", "acetone"]).sigma(298.15, **{keyword: feeds})
    assert len(feeds) > 10
    assert tie_lines.get_array().tolist() == pytest.approx(expected * 1e3, rel=1e-5)
    x, sigma = panel.lines[0].get_data()
    assert (x[0], sigma[0], sigma[-1]) == pytest.approx((0, expected[0] * 1e3, 0))
    assert x[-1] == pytest.approx(fractions(lines(diagram, "plait point")[0])[0, 2])
    assert panel.get_xlabel().startswith(f"{basis} fraction of acetone")


def test_three_liquids_are_a_triangle_between_three_regions(axes_of):
    diagram, panel = axes_of("diagram water aniline heptane")[:2]
    (triangle,) = [patch for patch in diagram.patches if patch.get_label() == "three liquids"]
    with pytest.raises(ift.InterfaceError, match="three liquids"):
        ift.interfacial_tension(["water", "aniline", "heptane"], T=298.15, zs=fractions(triangle.xy[:3]).mean(axis=0))
    assert [line.get_label() for line in panel.lines] == ["A: heptane", "B: aniline", "C: water"]


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_the_extension_chooses_the_format(tmp_path, name, start):
    (tmp_path / name).write_text("old")
    assert main(["plot", "tension", "surface", "water", "-o", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("tension water ethanol", 1, "plot tension surface"),
        ("tension water", 2, "plot tension surface"),
        ("tension surface", 2, "one or more"),
        ("tension water toluene -T 25C", 2, "10C:90C"),
        ("tension water toluene -T 90C:10C", 2, "lower first"),
        ("tension water toluene -T 10C:", 2, "Write a range like"),
        ("tension water toluene -T 10:90C", 2, "kelvin"),
        ("tension water toluene acetone -T 10C:50C", 2, "NAME=FRACTION"),
        ("tension water toluene acetone --vary hexane", 2, "not a component"),
        ("tension surface water ethanol -T 10C:50C --vary water", 2, "one temperature"),
        ("tension water=60 toluene=30 acetone=10", 2, "sum to 100"),
        ("tension water=0 toluene=0 acetone=1", 2, "absent"),
        ("diagram water ethanol", 1, "miscible"),
        ("diagram water ethanol methanol", 1, "miscible"),
        ("diagram water toluene acetone -P 1", 1, "boils"),
        ("diagram water toluene -T 25C", 2, "Give a range"),
        ("diagram water toluene -T 10:90", 2, "kelvin"),
        ("diagram water toluene acetone -T 10C:90C", 2, "not a range"),
        ("diagram water toluene acetone hexane", 2, "two or three"),
        ("diagram water=0.5 toluene=0.5", 2, "without fractions"),
        ("diagram surface water ethanol", 2, "Leave out 'surface'"),
        ("diagram water toluene --eos PR", 2, "--eos"),
        ("diagram water toluene --method magic", 2, "WANG_ANDERKO"),
        ("profile water toluene --method BUTLER", 2, "Only gradient theory"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_the_old_file(capsys, tmp_path, line, status, cause):
    (old := tmp_path / "old.png").write_text("old")
    assert main(["plot", *line.split(), "-o", str(old)]) == status
    assert cause in capsys.readouterr().err
    assert old.read_text() == "old"
    assert list(tmp_path.iterdir()) == [old]


@pytest.mark.parametrize(
    ("name", "cause"), [("a.docx", ".png, .svg, .pdf"), ("missing/a.png", "Cannot write"), ("folder.png", "not a file")]
)
def test_a_bad_path_is_found_before_the_components_are_even_read(capsys, tmp_path, name, cause):
    (tmp_path / "folder.png").mkdir()
    assert main(["plot", "diagram", "water", "tolune", "-o", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err


def test_without_a_display_it_asks_for_a_file(capsys):
    pyplot.switch_backend("agg")
    assert main(["plot", "tension", "water", "toluene"]) == 2
    assert "-o FILE.png" in capsys.readouterr().err


def test_without_matplotlib_the_command_loads_and_names_the_extra(tmp_path):
    script = "import sys; sys.modules['matplotlib'] = None; from thermo_ift.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", script, "plot", "tension", "water", "toluene", "-o", str(tmp_path / "a.png")]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert 'pip install ".[plot]"' in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("salt", "ending"),
    [("NaCl=1", "NaCl 1 mol/kg"), ("NaCl=1mol/dm3", "NaCl 1mol/dm3"), ("salinity=35", "salinity 35")],
)
def test_the_title_adds_mol_per_kg_only_where_that_is_the_unit(axes_of, salt, ending):
    (ax,) = axes_of(f"tension surface water -T 20C:30C --salt {salt}")
    assert ax.get_title().splitlines()[0].endswith(ending)
