import html
import json
import re
import shutil
import subprocess

import numpy as np
import pytest

from drifter.connectivity import analyse, output
from drifter.report.drift.api import write_report
from drifter.store.members import members_of
from drifter.store.summary import read_summary
from tests.connectivity.made_runs import make_ensemble, make_regions

pytestmark = pytest.mark.slow

# Runs at the end of the page, in a frame of the width to try: a headless window cannot be as narrow as a phone.
PROBE = """<script>
const part = (name) => document.getElementById(`drift-${name}`);
function state() {
  const { width, height } = part("canvas");
  const { data } = part("canvas").getContext("2d").getImageData(0, 0, width, height);
  let painted = 0, x = 0;
  for (let at = 3; at < data.length; at += 4) if (data[at]) { painted++; x += (at >> 2) % width; }
  return { date: part("date").textContent, x: x / painted / width, button: part("play").textContent };
}
onload = () => {
  const seen = { end: state(), overflow: document.documentElement.scrollWidth - innerWidth };
  seen.broken = [...document.images].filter((image) => !image.naturalWidth).length;
  seen.injected = "injected" in window;
  part("time").value = 0;
  part("time").dispatchEvent(new Event("input"));
  seen.start = state();
  part("play").click();
  setTimeout(() => {
    seen.playing = state();
    part("member").selectedIndex = 1;
    part("member").dispatchEvent(new Event("change"));
    seen.other = state();
    parent.document.querySelector("pre").textContent = JSON.stringify(seen);
  }, 3000);
};
</script>"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder, name = tmp_path_factory.mktemp("page"), "</script><script>injected = 1</script>"
    keys = {"lon": np.tile([0.5, 1.5, 2.5], (20, 1)), "lat": np.linspace(0.1, 0.9, 20)[:, None], "sources": [name]}
    make_ensemble(folder, {(name, 2009): keys, (name, 2010): {**keys, "day": 365}})
    output.write_connectivity(analyse(folder, make_regions(folder / "regions.geojson", "A", "B", name)), folder)
    write_report(folder, members_of(folder), read_summary(folder))
    return (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("width", [360, 1400])
def test_the_page_fits_the_screen_and_plays_the_drift(page, tmp_path, width):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("needs Chromium")
    frame = f'<pre></pre><iframe width="{width}" height="800" srcdoc="{html.escape(page + PROBE)}"></iframe>'
    (tmp_path / "frame.html").write_text(f'<meta charset="utf-8">{frame}', encoding="utf-8")
    options = ["--headless", "--no-sandbox", "--disable-background-networking", f"--user-data-dir={tmp_path}/profile"]
    command = [browser, *options, "--virtual-time-budget=5000", "--dump-dom", (tmp_path / "frame.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True).stdout
    seen = json.loads(re.search(r"<pre>(.*?)</pre>", shown)[1])
    assert seen["overflow"] <= 0
    assert (seen["broken"], seen["injected"]) == (0, False)
    assert (seen["start"]["date"], seen["end"]["date"]) == ("2009-03-01 00:00", "2009-03-21 00:00")
    assert 0.05 < seen["start"]["x"] < seen["playing"]["x"] < seen["end"]["x"] < 0.95
    assert seen["playing"]["button"] == "Pause"
    assert seen["other"]["date"].startswith("2010-03")
