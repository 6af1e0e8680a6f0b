"""Links that were handed out. Each names every setting of its page, away from its default, and what then shows."""

import io

import pytest
from browsing import download, expect, upload

from sdls_core import read_matrix

ADDRESSES = {
    "": "nearest valid matrix",
    "calibrate": "nearest valid matrix",
    "workbench": "Status solved",
    "tune": "Status solved",
    "classroom": "p = (0.90, 1.55)",
    "classroom?lesson=1&x=2&y=-1&angle=45": "p = (0.50, 0.50)",
    "classroom?lesson=2&cone=orthant&u=-1&v=0.5&w=1.2&turn=11&tilt=-7": "(0.00, 0.50, 1.20)",
    "classroom?lesson=3&r12=-1&r13=-1&r23=-1&zoom=true&turn=11&tilt=-7": "nearest 1.2247",
    "classroom?lesson=4&round=1&dykstra=false": "alternating 1.422.",
    "classroom?lesson=5&mover=by+hand&multiplier=-5": "-1.000",
    "classroom?lesson=5&mover=race&lap=5": "newton: done in 5",
    "classroom?lesson=6&offset=1.2": "infeasible",
    "classroom?lesson=6&offset=1.2&reg=1e-2&eps=1e-4&iteration=2": "regularized",
    "classroom?lesson=7&step=1": "This is an example.",
}


@pytest.mark.parametrize(("address", "text"), ADDRESSES.items(), ids=ADDRESSES)
def test_a_released_address_opens_its_state(address, text, open_page):
    page = open_page(address)
    expect(page.get_by_text(text).first).to_be_visible()
    for setting in address.partition("?")[2].split("&"):
        if setting not in ("lesson=1", "mover=by+hand"):  # a default may be dropped from the address
            assert setting in page.url  # the page drops a value that it does not understand


def test_a_saved_set_up_opens_on_the_page(release, open_page):
    page = open_page()
    upload(page, "saved.sdls.json", (release / "setup.sdls.json").read_bytes())
    answer, released = (
        read_matrix(io.BytesIO(download(page, "Download CSV"))),
        read_matrix(release / "setup_answer.csv"),
    )
    assert answer.to_numpy() == pytest.approx(released.to_numpy(), abs=2e-4)
