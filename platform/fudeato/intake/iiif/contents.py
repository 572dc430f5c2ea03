"""A manifest's ranges, as a flat table of contents."""

from collections.abc import Iterator

from fudeato.intake.iiif.values import Node, first, id_of, nodes, plain_text, type_of

MOST_ENTRIES, DEEPEST = 5000, 8


def read_contents(manifest: Node) -> list[dict[str, str | int]]:
    """Version 3 nests its ranges. Version 2 lists them side by side, and names their children or their parent."""
    ranges = nodes(manifest.get("structures"))[:MOST_ENTRIES]
    known = {id_of(each): each for each in ranges if id_of(each)}
    adopted: dict[str, list[Node]] = {}
    for each in ranges:
        if (parent := id_of(first(each.get("within")))) in known:
            adopted.setdefault(parent, []).append(each)

    def members(node: Node) -> list[Node]:
        listed = nodes(node.get("items") or node.get("members")) or nodes(node.get("canvases")) + nodes(
            node.get("ranges")
        )
        return [known.get(id_of(each), each) for each in listed] + adopted.get(id_of(node), [])

    def is_range(node: Node) -> bool:
        return type_of(node) == "Range" or id_of(node) in known

    seen: set[int] = set()

    def entries(node: Node, level: int) -> Iterator[dict[str, str | int]]:
        seen.add(id(node))
        label, inside = plain_text(node.get("label")), members(node)
        children = (each for each in inside if is_range(each) and id(each) not in seen and len(seen) < MOST_ENTRIES)
        below = [entry for each in children if level < DEEPEST for entry in entries(each, level + bool(label))]
        canvases = (id_of(first(each.get("source")) or each).partition("#")[0] for each in inside if not is_range(each))
        if label:
            yield {"label": label, "level": level, "canvas": next(canvases, below[0]["canvas"] if below else "")}
        yield from below

    children = {id(each) for node in ranges for each in members(node)}
    tops = sorted(ranges, key=lambda node: id(node) in children)
    return [entry for node in tops if id(node) not in seen for entry in entries(node, 0)]
