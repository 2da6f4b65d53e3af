"""Reads a page's form as a browser would send it, and sends it."""

import html
import re
from html.parser import HTMLParser


class _Typed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values, self._name, self._is_posted = {}, None, False
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self._is_posted = given.get("method") == "post"
        elif not self._is_posted:
            return
        elif tag in ("select", "textarea"):
            self._name = given["name"]
        elif tag == "option" and "selected" in given:
            self.values[self._name] = given["value"]
        elif tag == "input" and given["type"] != "checkbox":
            self.values[given["name"]] = re.sub("[\r\n]", "", given.get("value", ""))
        elif tag == "input" and "checked" in given:
            self.values.setdefault(given["name"], []).append(given["value"])

    def handle_data(self, data):
        if self.lasttag == "textarea" and self._name:
            self.values[self._name] = data

    def handle_endtag(self, tag):
        self._name = None if tag != "option" else self._name


def typed(page):
    return {name: value for name, value in _Typed(page).values.items() if name != "csrf"}


def fault(page, name):
    about = re.search(rf'id="{re.escape(name)}-about".*?</div>', page.text, re.DOTALL)[0]
    return html.unescape(" ".join(re.findall(r'class="fault">(.*?)</p>', about)))


def fill(browser, path, changes=None, **query):
    """Opens a form, changes some fields, and sends it."""
    return browser.post(path, **typed(browser.get(path, **query)) | (changes or {}))


def latest(product, noun):
    return product.log(noun)[-1]["data"]
