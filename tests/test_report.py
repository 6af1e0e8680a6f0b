import pandas as pd
from oracles import PAPER

from sdls_core import calibrate
from sdls_core.report import report


def test_the_report_draws_offline_and_keeps_labels_as_text(browser, tmp_path):
    names = ["</script><b>x</b>", "$y$", "z"]
    frame, options = pd.DataFrame(PAPER, names, names), {"decimals": 3}
    (tmp_path / "r.html").write_text(report(frame, calibrate(frame, **options), options), encoding="utf-8")
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "r.html").as_uri())
    page.wait_for_function("document.querySelectorAll('.js-plotly-plot .main-svg .cartesianlayer').length == 5")
    assert names[0] in page.inner_text("table")
    assert not [url for url in requests if url.startswith("http")]
    page.close()
