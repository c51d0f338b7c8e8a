"""What a glance at a workbook does not show. All the data here is invented."""

import pytest
from openpyxl import Workbook

import qaplab
from qaplab import Table
from tests.files.test_kinds import PLAIN, SAMPLES
from tests.files.test_tables import by_name


@pytest.fixture
def page():
    page = Workbook().active
    for row in ("from", "to", "trips"), ("a", "b", 5), ("b", "c", 7), ("c", "a", 2):
        page.append(row)
    return page


@pytest.fixture
def flows(page, tmp_path):
    def flows(**said):
        page.parent.save(tmp_path / "book.xlsx")
        return by_name(qaplab.read_tables(Table(tmp_path / "book.xlsx", **said), SAMPLES / "four-places.csv"))

    return flows


def test_hidden_rows_and_columns_count_and_are_named(page, flows):
    page.row_dimensions[3].hidden = page.column_dimensions["B"].hidden = True
    with pytest.warns(UserWarning, match="rows are read too: 3"), pytest.warns(UserWarning, match="columns .*: B"):
        assert flows() == PLAIN


def test_a_merged_amount_counts_once_and_is_named(page, flows):
    page.merge_cells("C2:C3")
    with pytest.warns(UserWarning, match="C2:C3 are merged, and their 5"):
        assert flows() == {("a", "b"): 5, ("c", "a"): 2}


@pytest.mark.filterwarnings("error")
def test_a_merged_name_holds_for_its_rows(page, flows):
    page.merge_cells("A2:A3")
    assert flows() == {("a", "b"): 5, ("a", "c"): 7, ("c", "a"): 2}


@pytest.mark.filterwarnings("error")
def test_a_hidden_sheet_is_read_only_when_named(page, flows):
    (old := page.parent.create_sheet("Old")).append(("x", "y", 9))
    old.sheet_state = "hidden"
    assert (flows(), flows(sheet="old")) == (PLAIN, {("x", "y"): 9})


@pytest.mark.filterwarnings("error")
def test_what_lies_outside_the_range_does_not_matter(page, flows):
    page["E2"], page["XFD900000"], page.row_dimensions[900_000].hidden = "=SUM(C:C)", "stray", True
    assert flows(cells="A1:C4") == PLAIN
    with pytest.raises(ValueError, match="cell E2"):
        flows()


def test_units_that_only_the_cells_formats_show_are_named(page, flows):
    page["C2"].number_format, page["C3"].number_format = '0 "t"', '0.0 "kg"'
    with pytest.warns(UserWarning, match="formatted as kg and t"):
        assert flows() == PLAIN
