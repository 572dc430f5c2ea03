"""Finds every manifest under an address before any image is fetched, so that too large an import is refused early."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from fudeato.intake import limits
from fudeato.intake.fetch import Fetcher
from fudeato.intake.iiif.manifests import Manifest, read_manifest
from fudeato.intake.iiif.refusals import Refusals
from fudeato.intake.iiif.values import Node, first, id_of, nodes, number, parse_json, plain_text, type_of
from fudeato.intake.tally import Tally
from fudeato_ocr.errors import InputError


class Walk:
    def __init__(self, fetcher: Fetcher, tally: Tally, refusals: Refusals) -> None:
        self.manifests: list[Manifest] = []
        self._fetcher, self._tally, self._refusals = fetcher, tally, refusals
        self._seen: set[str] = set()
        self._waiting: list[Node] = []

    def from_address(self, address: str) -> None:
        self._add([{"id": address}])
        self._follow()

    def from_file(self, name: str, data: bytes) -> None:
        node = parse_json(data)
        self._visit(node, id_of(node) or name)
        self._follow()

    def _follow(self) -> None:
        while self._waiting:
            member = self._waiting.pop()
            with self._refusals.alone(id_of(member)):
                node = member if _members(member) else self._fetched(id_of(member))
                self._visit(node, id_of(member), plain_text(member.get("label")))
                self._refusals.forget()
            self._tally.report()

    def _fetched(self, address: str) -> Node:
        return parse_json(self._fetcher.read(address, limits.MAX_MANIFEST_BYTES))

    def _visit(self, node: Node, address: str, listed_as: str = "") -> None:
        kind = type_of(node)
        if kind == "Manifest" or "sequences" in node:
            self.manifests.append(read_manifest(node, address, listed_as))
            self._tally.expect_pages(len(self.manifests[-1].canvases))
        elif kind in ("Collection", "CollectionPage"):
            limits.check_page_count(number(node.get("total")))
            members = _members(node) + nodes(node.get("next") or node.get("first"))
            if not members:
                raise InputError(_("The IIIF collection is empty."))
            self._add(members)
        else:
            raise InputError(_why_not(node))

    def _add(self, members: Iterable[Node]) -> None:
        """Each address once, since collections may list each other."""
        new = []
        for member in members:
            if not id_of(member) or id_of(member) not in self._seen:
                self._seen.add(id_of(member))
                new.append(member)
        limits.check_page_count(len(self._seen))
        self._waiting += reversed(new)


def _members(node: Node) -> list[Node]:
    if not type_of(node).startswith("Collection"):
        return []
    return nodes(node.get("members") or node.get("items")) or nodes(node.get("collections")) + nodes(
        node.get("manifests")
    )


def _why_not(node: Node) -> str:
    if type_of(node) == "Curation":
        manifest = id_of(first(first(node.get("selections")).get("within")))
        return _("This is a IIIF Curation, not a manifest. Import the manifest that it is cut from: %(address)s") % {
            "address": manifest
        }
    if "protocol" in node:
        return _("This describes one image (info.json), and is not a manifest. Import the manifest that lists it.")
    return _("This JSON is neither a IIIF manifest nor a IIIF collection.")
