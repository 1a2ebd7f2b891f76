"""Remake yamazumi.png, the top of the bike example's report. Needs the extra `test`, and Chromium on PATH."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import mmalb_deap as mm
from mmalb_deap.formats import example
from mmalb_deap.report.folder import write_report

OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
ONLY_THE_TOP = "nav, .models, section:not(#yamazumi) { display: none } h2 { margin-top: 1.2rem }"

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    report = write_report(mm.solve(example("bike"), seed=1), folder)[-1]
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
    page = browser.new_page(viewport={"width": 1040, "height": 600}, device_scale_factor=1.5)
    page.goto(report.as_uri())
    page.add_style_tag(content=ONLY_THE_TOP)
    page.screenshot(path=Path(__file__).with_suffix(".png"), full_page=True)
