import numpy as np
import pytest

import qaplab
from qaplab.files.qaplib_format import parse_matrices

FIRST, SECOND = "0 1 2\n3 4 5\n6 7 8\n", "9 10 11\n12 13 14\n15 16 17\n"


@pytest.mark.parametrize(
    "text",
    [
        f"3\n\n{FIRST}\n{SECOND}",
        f"  3  120\n{FIRST}{SECOND}",
        f"3 0 120\n{FIRST}{SECOND}",
        f"3\n{FIRST}{SECOND}120\n",
        f"3\r\n{FIRST}".replace("5\n", "5\r\n") + SECOND,
        "3\n0 1\n2\n3 4\n5\n6 7\n8\n9 10\n11\n12 13\n14\n15 16\n17\n",
        "3\n0 1 2 3\n4 5 6 7\n8\n9 10 11 12\n13 14 15 16\n17",
        "3 " + " ".join(map(str, range(18))),
        "3\n" + "\n".join(map(str, range(18))),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_every_form_gives_the_same_matrices(text, encoding):
    assert np.array_equal(parse_matrices(text.encode(encoding), "f"), np.arange(18).reshape(2, 3, 3))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "f is empty"),
        (f"3 120\n0 1\n3 4 5\n6 7 8\n{SECOND}", "line 2: size 3 calls for 18 numbers .* but there are 17"),
        (f"3\n0 1 2\n3 4 4 5\n6 7 8\n{SECOND}", "line 3: size 3 calls for 18"),
        (f"3\n0 1\n3 4 5\n6 7 8\n{SECOND}120\n", "line 2: a row does not have 3 numbers"),
        (f"3\n0 1 2 2\n3 4 5\n6 7\n{SECOND}", "line 2: a row does not have 3 numbers"),
        ("3\n" + "\n".join(map(str, range(19))), "but there are 19"),
        (f"3\n{FIRST}9 1O 11\n", "line 5: '1O' is not a number"),
        (f"2000000000\n{FIRST}", "but there are 9"),
        (f"3\n{FIRST}9 10 11\n12 13 14\n15 16\n\n120", "line 7: a row does not have 3 numbers"),
        (f"2.5\n{FIRST}", "must start with the size"),
        ("1\n99999999999999999999\n1", "too large"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(text, message):
    with pytest.raises(ValueError, match=message):
        parse_matrices(text.encode(), "f")


def test_a_file_is_known_by_its_numbers_not_its_name(tmp_path):
    original = qaplab.load("tai12a")
    for name, flow in ("copy", original.flow), ("tai12a", original.flow + 0.5):
        np.savetxt(tmp_path / f"{name}.dat", np.vstack([flow, original.distance]), "%g", header="12", comments="")
    assert qaplab.load(tmp_path / "copy.dat").best_known == 224416
    assert qaplab.load(tmp_path / "tai12a.dat").best_known is None
