"""Whole pages of awkward campaigns: what they say, their figures' lettering, and how a browser lays them out."""

import html
import itertools
import json
import os
import re
import shutil
import subprocess

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

SHAPES = ["twelve_procedures", "many_cases", "several_stocks", "estimators", "design"]
# A laptop, a small phone, and the width of A4 within its margins.
WIDTHS = [1280, 360, 673]
BROWSER = os.environ.get("MIDAS_BROWSER") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome", "chrome", "msedge"])), None
)

# The page allows no scripts, so this one runs in a page that holds it in frames.
INSPECT = """<body>%s<pre id="out"></pre><script>
onload = () => out.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, width = page.documentElement.clientWidth, faults = [];
  const all = selector => [...page.querySelectorAll(selector)], box = node => node.getBoundingClientRect();
  const say = (fault, node) => faults.push(`${fault}: ${node.tagName} ${(node.alt || node.textContent).slice(0, 40)}`);
  all("details").forEach(node => node.open = true);
  for (const node of all("body *")) {
    if (box(node).right > width + 1 || box(node).left < -1) say("beyond the page", node);
    if (node.clientWidth && node.scrollWidth > node.clientWidth + 1) say("cut off", node);
  }
  for (const node of all("img")) if (!node.naturalWidth) say("not shown", node);
  const blocks = all("h1, h2, h3, p, img, th, td, pre").map(node => [node, box(node)]).filter(([, rect]) => rect.width);
  blocks.forEach(([node, a], place) => blocks.slice(place + 1).forEach(([, b]) => {
    const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
    if (across > 2 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2) say("overlaps", node);
  }));
  const fetched = frame.contentWindow.performance.getEntriesByType("resource").map(node => node.name);
  return {page: frame.title, faults, fetched, images: all("img").length};
}));
</script>"""


def words(page):
    return " ".join(html.unescape(re.sub(r"</?b>", "", page.read_text("utf-8"))).split())


def headings(page):
    return re.findall("<h2>(.*?)</h2>", page.read_text("utf-8"))


def browse(folder, *arguments):
    if BROWSER is None:
        pytest.skip("there is no Chromium on the path, and MIDAS_BROWSER names none")
    quiet = "gpu", "quic", "background-networking", "component-update", "sync"
    flags = ["--headless", "--no-first-run", f"--user-data-dir={folder / 'profile'}"]
    flags += [*(f"--disable-{name}" for name in quiet), "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return subprocess.run([BROWSER, *flags, *arguments], capture_output=True, check=True, timeout=300).stdout.decode()


def lettering(figure):
    """Each piece of text that is drawn, with its box."""
    drawn = []

    def note(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn.append((text.get_text(), text.get_window_extent(renderer).padded(-1)))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", note)
        with FigureCanvasAgg(figure).get_renderer()._draw_disabled():
            figure.draw(figure.canvas.get_renderer())
    return drawn


def test_a_page_has_every_part(campaigns):
    assert headings(campaigns.page("twelve_procedures")) == [
        *(
            "Performance measures",
            "Risk against catch",
            "Trajectories",
            "Histograms",
            "Kobe plot",
            "Estimated against true F",
        ),
        *(
            "Bias of the estimates",
            "Failed assessments",
            "Fits that warned",
            "Convergence",
            "Yield curve",
            "Economics",
            "Scenario",
        ),
    ]


def test_names_stay_text(campaigns):
    page = campaigns.page("twelve_procedures").read_text("utf-8")
    assert "<b>R&" not in page
    assert "<$" not in page
    assert "\0" not in page
    assert f"<h1>{html.escape(campaigns.hostile)}</h1>" in page
    for name, figure in campaigns.figures["twelve_procedures"].items():
        named = [text for text in figure.findobj(Text) if text.get_text().startswith("<b>R&D")]
        assert named or name in ("bias", "estimated_f"), name  # it makes no estimates
        assert {text._preprocess_math(text.get_text()) for text in named} <= {(campaigns.hostile, False)}, name
    assert "<i>&" not in campaigns.page("several_stocks").read_text("utf-8")


def test_a_page_of_many_cases_says_what_it_leaves_out(campaigns):
    text = words(campaigns.page("many_cases"))
    assert "over the 48 cases together" in text
    assert "The figures show 2 of the 48 cases" in text
    assert len(re.findall(r"<small>case \d+</small>", text)) == 48
    assert {"fans_case_0", "fans_case_47", "across_cases_emperor"} < set(campaigns.figures["many_cases"])
    assert "Economics" not in headings(campaigns.page("many_cases"))


def test_one_replicate_claims_no_precision(campaigns):
    text = words(campaigns.page("several_stocks"))
    assert "rests on a single replicate" in text
    assert "Money is in Mauritian rupees (MUR)" in text
    assert not re.search(r"± \d", text)


def test_a_study_of_estimators_has_no_management(campaigns):
    page, estimates = campaigns.page("estimators"), campaigns.results("estimators").estimates()
    assert "Trajectories" not in headings(page)
    biases = estimates.query("estimate == 'f' and procedure != 'perfect_information'").set_index("procedure").bias
    assert f"<strong>{biases.abs().idxmin()} estimates F with the least bias." in words(page)
    assert f"The bias in F of age_based is {biases['age_based']:+.0%}".replace(" -", " −") in words(page)


def test_a_design_leads_with_the_cheapest_programme(campaigns):
    page, (design,) = campaigns.page("design"), campaigns.results("design").design()
    assert f"objectives is {design.cheapest.procedure}, with {design.cheapest.description}." in words(page)
    assert headings(page)[0] == "Monitoring design"
    assert "Costs: seychelles_contract, discounted at 8%" in words(page)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_page_is_whole_and_small(campaigns, shape):
    text = re.sub(r'"data:[^"]*"', "", campaigns.page(shape).read_text("utf-8"))
    assert not re.search(r"https?:|<script|url\(|@import|\bnan\b|\binf\b|src=\S", text)
    assert campaigns.page(shape).stat().st_size < 2_000_000


@pytest.mark.parametrize("shape", SHAPES)
def test_no_lettering_overlaps_or_is_cut_off(campaigns, shape):
    campaigns.page(shape)
    for name, figure in campaigns.figures[shape].items():
        texts, edge = lettering(figure), figure.bbox
        assert len(texts) > 3
        assert [text for text, box in texts if (box.min < edge.min).any() or (box.max > edge.max).any()] == [], name
        assert [(a, b) for (a, one), (b, other) in itertools.combinations(texts, 2) if one.overlaps(other)] == [], name


def test_a_browser_fits_every_page_to_every_width_and_fetches_nothing(campaigns, tmp_path):
    frames = [
        f'<iframe title="{shape} at {width}" src="{campaigns.page(shape).as_uri()}" width="{width}"></iframe>'
        for shape in SHAPES
        for width in WIDTHS
    ]
    (holder := tmp_path / "holder.html").write_text(INSPECT % "".join(frames), "utf-8")
    dom = browse(tmp_path, "--allow-file-access-from-files", "--hide-scrollbars", "--dump-dom", holder.as_uri())
    seen = json.loads(html.unescape(re.search('<pre id="out">(.*?)</pre>', dom, re.DOTALL)[1]))
    assert {
        frame["page"]: frame["faults"] + frame["fetched"] for frame in seen if frame["faults"] or frame["fetched"]
    } == {}
    assert [frame["images"] for frame in seen] == [len(campaigns.figures[shape]) for shape in SHAPES for _ in WIDTHS]


def test_a_browser_prints_a_page(campaigns, tmp_path):
    browse(tmp_path, f"--print-to-pdf={tmp_path / 'page.pdf'}", campaigns.page("twelve_procedures").as_uri())
    sheets = len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "page.pdf").read_bytes()))
    assert 6 <= sheets <= 20
