"""The manual as it is served, and every link to it and in it. Nothing outside is fetched."""

import html.parser
import re
import unittest
import urllib.parse

from harness import TOP, BenchTest
from pages import DOCS, FENCED, PAGES, README, sections


class Page(html.parser.HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.ids: list[str] = []
        self.links: list[str] = []
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.ids += [value for name, value in attrs if value and name == "id"]
        self.links += [value for name, value in attrs if value and name in ("href", "src")]


def links_of(markdown: str) -> list[str]:
    return re.findall(r"\]\(([^)\s]+)\)", FENCED.sub("", markdown))


def is_outside(link: str) -> bool:
    return bool(re.match(r"https?://", link))


class Served(BenchTest):
    def setUp(self) -> None:
        token = self.scratch() / "token"
        token.write_text("a-token-that-no-request-here-sends\n")
        token.chmod(0o600)
        self.bench = self.start({"http.token_file": token})

    def text(self, path: str) -> str:
        reply = self.bench.fetch("GET", path)
        self.assertEqual(reply.status, 200, path)
        return reply.body.decode(errors="replace")

    def test_every_link_picture_and_anchor_works_without_the_token(self) -> None:
        self.assertEqual(self.bench.request("GET", "/status").status, 401)
        pages = {path: Page(self.text(path))
                 for path in (f"/manual/{page.stem}.html" for page in PAGES)}
        targets = {urllib.parse.urljoin(path, link): path for path, page in pages.items()
                   for link in page.links if not is_outside(link)}
        self.assertIn("/manual/circuits/usb-adapter.svg", targets)
        for target, source in targets.items():
            path, anchor = urllib.parse.urldefrag(target)
            with self.subTest(source=source, target=target):
                if anchor:
                    self.assertIn(anchor, pages[path].ids)
                elif path not in pages:
                    self.text(path)

    def test_each_page_is_whole_and_has_githubs_anchors_once_each(self) -> None:
        for page in PAGES:
            with self.subTest(page.name):
                text = self.text(f"/manual/{page.stem}.html")
                ids = Page(text).ids
                self.assertEqual(ids, [anchor for anchor, _ in sections(page)])
                self.assertEqual(len(ids), len(set(ids)))
                self.assertEqual(text.count("<table>"),
                                 len(re.findall(r"^ *\|---", page.read_text(), re.M)))
                self.assertNotIn("raw HTML omitted", text)

    def test_the_contents_are_the_front_page(self) -> None:
        reply = self.bench.fetch("GET", "/manual/")
        self.assertIn("<title>The bqbench manual", reply.text)
        self.assertIn("script-src 'self';", reply.headers["Content-Security-Policy"])

    def test_nothing_else_is_served(self) -> None:
        for path in ("/manual", "/manual/nope.html", "/manual/index.md", "/manual/circuits",
                     "/manual/../README.html", "/manual/%2e%2e/README.html", "/manual/.html"):
            with self.subTest(path):
                self.assertProblem(self.bench.fetch("GET", path), 404, "/manual/index.html")


class Links(unittest.TestCase):
    def test_the_readmes_lead_somewhere(self) -> None:
        for link in links_of(README.read_text()):
            name, anchor = urllib.parse.urldefrag(link)
            with self.subTest(link):
                target = TOP / name if name else README
                self.assertTrue(is_outside(link) or target.exists())
                if anchor and not is_outside(link):
                    self.assertIn(anchor, dict(sections(target)))

    def test_the_readme_and_the_contents_list_every_page(self) -> None:
        for listing in (README, DOCS / "index.md"):
            listed = {listing.parent / link for link in links_of(listing.read_text())}
            self.assertEqual(set(PAGES) - listed - {listing}, set(), listing.name)

    def test_the_dashboards_lead_to_pages(self) -> None:
        code = "".join(file.read_text() for file in (TOP / "web").rglob("*.js"))
        named = re.findall(r"manualLink\('([^']+)'", code)
        listed = re.findall(r"^  '?([\w-]+)'?: '", (TOP / "web/help/manual.js").read_text(), re.M)
        self.assertTrue(named and listed)
        self.assertEqual({*named, *listed} - {page.stem for page in PAGES}, set())

    def test_each_page_that_a_message_names_is_there(self) -> None:
        names = {name for folder in ("clients", "daemon", "hal", "lib", "systemd", "web")
                 for file in (TOP / folder).rglob("*.*")
                 if file.suffix in (".c", ".js", ".json", ".ini", ".1", ".5", ".8")
                 for name in re.findall(r"(?<![\w-])[a-z-]+\.md\b", file.read_text())}
        self.assertIn("wiring.md", names)
        self.assertEqual(names - {page.name for page in PAGES}, set())


if __name__ == "__main__":
    unittest.main()
