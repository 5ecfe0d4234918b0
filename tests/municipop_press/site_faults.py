"""List a built site's broken links, and whatever it loads from other sites. CI runs it too."""

import sys
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.addresses = set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.ids.add(found.get("id"))
        if address := found.get("src") or found.get("href"):
            self.addresses.append((tag, address))


def faults(site):
    read = cache(Page)
    for path in sorted(site.resolve().rglob("*.html")):
        if "_static" in path.parts:
            continue
        for tag, address in read(path).addresses:
            parts = urlsplit(address)
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            place = "" if target.name == "lookup.html" else parts.fragment  # there, a municipality
            if parts.scheme or parts.netloc:
                if tag != "a" and parts.scheme != "data":
                    yield f"{path.name} loads {address}"
            elif not target.is_file():
                yield f"{path.name} links to {address}, which does not exist"
            elif place and unquote(place) not in read(target).ids:
                yield f"{path.name} links to {address}, which has no such place"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
