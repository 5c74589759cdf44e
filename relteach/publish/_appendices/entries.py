"""{api} sets out the names that it lists, each with its signature, docstring and members."""

import inspect
import re
from collections.abc import Mapping, Sequence
from itertools import cycle

from docutils import nodes  # type: ignore[import-untyped, unused-ignore]
from sphinx import addnodes
from sphinx.domains.python import PythonDomain
from sphinx.util.docutils import SphinxDirective

from relteach.publish._appendices import names
from relteach.publish._appendices.examples import Block, blocks
from relteach.publish._appendices.names import Entry

_WORDS = {
    "class": "class",
    "result": "result",
    "exception": "exception",
    "also": "Also written ",
    "parent": "It has all the methods and attributes of ",
    "error": "A kind of ",
    "returns": "See what it returns: ",
    "attributes": "Attributes: ",
    "mapping": "It can be read as a dict, with `[...]`, `keys()`, `values()` and `items()`.",
    "sequence": "It can be read as a tuple, with `[...]`, `len` and `for`.",
}
_STRESSED = re.compile(r"(?<!\S)\*{1,2}([a-z]+)\*{1,2}")
# Sphinx's own kinds of object, where ours differ.
_OBJECT_TYPES = {"result": "class", "module": "data"}


class Api(SphinxDirective):
    has_content = True

    def run(self) -> list[nodes.Node]:
        entries = map(names.entry, " ".join(self.content).split())
        return [node for item in entries for node in self._described(item, item)]

    def _described(self, item: Entry, owner: Entry) -> list[nodes.Element]:
        links = _links(item, owner)
        content = [_block(block, links) for block in blocks(item)]
        place = len(content) - (">>>" in item.doc)
        content[place:place] = self._remarks(item)
        if item.kind == "module":
            return [self._anchored(nodes.container("", *content), item)]
        if inspect.isclass(item.value):
            content += self._members(item)
        kind = _OBJECT_TYPES.get(item.kind, item.kind)
        description = addnodes.desc(domain="py", objtype=kind, desctype=kind, classes=["py", kind])
        description += self._anchored(_signature(item, is_member=item is not owner), item)
        description += addnodes.desc_content("", *content)
        return [description]

    def _members(self, owner: Entry) -> list[nodes.Element]:
        """Attributes with no docstring of their own share one line: the class's explains them."""
        members = names.members(owner)
        plain = [self._anchored(_code(_last(x.name)), x) for x in members if not x.doc]
        line = [_listing(_WORDS["attributes"], plain)] if plain else []
        return line + [node for x in members if x.doc for node in self._described(x, owner)]

    def _remarks(self, item: Entry) -> list[nodes.Element]:
        remarks = []
        if others := names.names_of(item.value)[1:]:
            aliases = [self._anchored(_code(name), item._replace(name=name)) for name in others]
            remarks.append(_listing(_WORDS["also"], aliases))
        if results := dict.fromkeys(map(names.class_name, names.returned(item.value))):
            remarks.append(_listing(_WORDS["returns"], [_link(x, _shown(x)) for x in results]))
        if not inspect.isclass(item.value):
            return remarks
        if parent := names.parent(item.value):
            words, name = (
                "error" if item.kind == "exception" else "parent",
                names.class_name(parent),
            )
            remarks.append(_listing(_WORDS[words], [_link(name, name)]))
        elif item.kind == "exception":
            remarks.append(_listing(_WORDS["error"], [_code(item.value.__bases__[0].__name__)]))
        for words, protocol in ("mapping", Mapping), ("sequence", Sequence):
            if issubclass(item.value, protocol):
                remarks.append(_paragraph(_WORDS[words], {}))
        return remarks

    def _anchored(self, node: nodes.Element, item: Entry) -> nodes.Element:
        """The name is the anchor. Noting it lets other pages link to it, and search find it."""
        node["ids"].append(item.name)
        self.state.document.note_explicit_target(node)
        domain = self.env.get_domain("py")
        assert isinstance(domain, PythonDomain)
        domain.note_object(item.name, _OBJECT_TYPES.get(item.kind, item.kind), item.name)
        return node


def _signature(item: Entry, *, is_member: bool) -> nodes.Element:
    signature = addnodes.desc_signature(classes=["sig", "sig-object", "py"])
    if item.kind in _WORDS:
        signature += addnodes.desc_annotation("", f"{_WORDS[item.kind]} ")
    path, _, name = item.name.rpartition(".")
    if path and item.kind != "result":
        is_called_on_class = inspect.ismethod(getattr(names.public_names().get(path), name, None))
        prefix = _last(path) if is_member and not is_called_on_class else path
        signature += addnodes.desc_addname("", f"{prefix}.")
    signature += addnodes.desc_name("", name)
    if (parameters := names.parameters(item)) is not None:
        listed = (addnodes.desc_parameter("", text) for text in parameters)
        signature += addnodes.desc_parameterlist("", "", *listed)
    if not is_member:  # Sphinx reads these two for the list of what is on the page
        signature["_toc_parts"], signature["_toc_name"] = (item.name,), name
    return signature


def _block(block: Block, links: dict[str, str]) -> nodes.Element:
    if block.kind == "text":
        return _paragraph(block.text, links)
    if block.kind == "list":
        items = re.split(r"(?m)^- ", block.text)[1:]
        return nodes.bullet_list("", *(nodes.list_item("", _paragraph(x, links)) for x in items))
    if block.kind == "table":
        return _table(block.text, links)
    language = "pycon" if block.kind == "example" else "text"
    return nodes.literal_block(block.text, block.text, language=language)


def _table(text: str, links: dict[str, str]) -> nodes.Element:
    """Rows between two rules of = signs, with two spaces or more between the cells."""
    rows = [re.split(r"  +", line) for line in text.splitlines()[1:-1]]
    cells = ([nodes.entry("", _paragraph(cell, links)) for cell in row] for row in rows)
    body = nodes.tbody("", *(nodes.row("", *row) for row in cells))
    columns = [nodes.colspec(colwidth=1) for _ in rows[0]]
    group = nodes.tgroup("", *columns, body, cols=len(columns))
    return nodes.table("", group, classes=["colwidths-auto"])


def _paragraph(text: str, links: dict[str, str]) -> nodes.Element:
    """Backticks, and stars round one word, are all the markup. Quotation marks may be Python's."""
    paragraph = nodes.paragraph(support_smartquotes=False)
    for position, piece in enumerate(" ".join(text.split()).split("`")):
        if position % 2 == 0:
            for is_stressed, words in zip(cycle([False, True]), _STRESSED.split(piece)):
                paragraph += nodes.emphasis("", words) if is_stressed else nodes.Text(words)
        else:
            paragraph += _link(links[piece], piece) if piece in links else _code(piece)
    return paragraph


def _links(item: Entry, owner: Entry) -> dict[str, str]:
    """The public names that a docstring quotes. A parameter called `fit` is not `rt.fit`."""
    local = set(re.findall(r"\w+", " ".join(names.parameters(item) or ()))) | {_last(owner.name)}
    if inspect.isclass(owner.value):
        local.update(dir(owner.value), getattr(owner.value, "__annotations__", ()))
    return {
        word: name
        for word in set(item.doc.split("`")[1::2]) - local
        for name in (word, f"rt.{word}", f"{owner.name.rpartition('.')[0]}.{word}")
        if name in names.public_names() and not inspect.ismodule(names.public_names()[name])
    }


def _link(name: str, text: str) -> nodes.Element:
    return addnodes.pending_xref("", _code(text), refdomain="py", reftype="obj", reftarget=name)


def _listing(words: str, items: list[nodes.Element]) -> nodes.Element:
    parts = [node for item in items for node in (nodes.Text(", "), item)][1:]
    return nodes.paragraph("", words, *parts, nodes.Text("."))


def _code(text: str) -> nodes.Element:
    return nodes.literal("", text)


def _shown(name: str) -> str:
    return name if name in names.public_names() else _last(name)


def _last(name: str) -> str:
    return name.rpartition(".")[2]
