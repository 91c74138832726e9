"""What headless Chromium makes of a page, on a desk and on a phone."""

import html
import json
import os
import re
import shutil
import subprocess

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PROBE = """<iframe src="report.html" width="1100" height="800"></iframe>
<iframe src="report.html" width="360" height="700"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, all = (selector) => [...page.querySelectorAll(selector)];
  const box = (element) => element.getBoundingClientRect(), labels = all("svg text").map(box);
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 4 < b.bottom && b.top + 4 < a.bottom;
  const phone = frames[1].document;
  document.querySelector("pre").textContent = JSON.stringify({
    title: page.title, text: page.body.textContent.replaceAll("\\u00a0", " "),
    headings: all("h2").map((h) => h.textContent),
    foreign: all("script, link, iframe, object, b, [href], [onerror], [src]:not([src^='data:'])").length,
    pictures: all("img").map((image) => image.naturalWidth), overflow: page.body.scrollWidth > page.body.clientWidth,
    fractions: all("mfrac").map((f) => box(f.children[0]).bottom <= box(f.children[1]).top),
    boxes: all("svg rect").length, clashes: labels.filter((a) => labels.some((b) => a !== b && meet(a, b))).length,
    phone: {
      overflow: phone.documentElement.scrollWidth > phone.documentElement.clientWidth,
      narrowest: Math.min(...[...phone.images].map((image) => box(image).width)),
    },
  });
};
</script>"""


def in_chromium(folder):
    """Opens `report.html` from its file, with no name resolvable, and returns what the browser made of it."""
    (folder / "probe.html").write_text(PROBE, encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync allow-file-access-from-files dump-dom"
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    words = [*(f"--{flag}" for flag in flags.split()), f"--user-data-dir={folder / 'profile'}"]
    words += ["--host-resolver-rules=MAP * ~NOTFOUND", (folder / "probe.html").as_uri()]
    done = subprocess.run([CHROMIUM, *words], capture_output=True, encoding="utf-8", timeout=120, check=True)
    return json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", done.stdout, re.S)[1]))
