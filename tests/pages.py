"""Reading a report."""

import re
from html import unescape
from html.parser import HTMLParser

import pytest
from support import one


class Page(HTMLParser):
    """`tables` has each table's rows, as dicts by the text of its head. `text` leaves out the charts and the code.
    `views` has each model's own view, which shows only when the model is chosen."""

    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.attributes, self.texts, self.tables, self.tips = html, [], set(), [], [], []
        self.hidden, self.cells, self.head = [], None, []
        template = '(?s)<template data-view="(.*?)">(.*?)</template>'
        self.views = {unescape(model): Page(view) for model, view in re.findall(template, html)}
        self.feed(re.sub(template, "", html))
        self.text = " ".join("".join(self.texts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)
        if tag in ["svg", "style", "script", "title"]:
            self.hidden.append(tag)
        elif tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.cells = []
        elif tag in ["td", "th"]:
            self.cells.append("")
        if tag in ["td", "dd"]:
            self.texts.append(" ")

    def handle_endtag(self, tag):
        if self.hidden[-1:] == [tag]:
            self.hidden.pop()
        elif tag == "tr":
            if "td" not in self.tags[len(self.tags) - self.tags[::-1].index("tr") :]:
                self.head = self.cells
            else:
                self.tables[-1].append(dict(zip(self.head, self.cells, strict=True)))
            self.cells = None

    def handle_data(self, data):
        if self.hidden == ["svg", "title"]:
            self.tips.append(data)
        elif not self.hidden:
            self.texts.append(data)
            if self.cells:
                self.cells[-1] += data

    def table_with(self, column):
        return next(table for table in self.tables if column in table[0])

    def column(self, name):
        return [row[name] for row in self.table_with(name)]


def page(db, call, *parameters):
    return Page(one(db, f"FROM scorecast.{call}", *parameters))


def assert_shown(texts, values):
    """Each is the value to the three digits that are shown."""
    numbers = [float(text.replace(",", "").replace("%", "e-2").replace("\N{EN DASH}", "nan")) for text in texts]
    values = [float("nan") if value is None else value for value in values]
    assert numbers == pytest.approx(values, nan_ok=True, rel=5e-3, abs=5e-3 * ("%" in texts[0]))
