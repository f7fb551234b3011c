#!/usr/bin/python3
"""Make an OpenStreetMap extract that was cut along a box fit for tilemaker.

Usage: mend_extract.py CUT.osm.pbf WHOLE.osm.pbf

tilemaker aborts on a way that lacks nodes. A line keeps its longest run, and an area is closed
along the cut. So is the coast, which makes the bays water without a file of the world's seas.
"""

# Whether mypy needs the ignores below depends on whether pyosmium is installed.
# mypy: warn-unused-ignores=False

import sys
from itertools import groupby
from typing import Any

import osmium  # type: ignore


class Mender(osmium.SimpleHandler):  # type: ignore
    def __init__(self, writer: Any) -> None:
        super().__init__()
        self.writer = writer
        self.nodes: set[int] = set()
        self.whole_ways: set[int] = set()

    def node(self, node: Any) -> None:
        self.nodes.add(node.id)
        self.writer.add_node(node)

    def way(self, way: Any) -> None:
        listed = [node.ref for node in way.nodes]
        kept = [node for node in listed if node in self.nodes]
        if len(kept) < 2:
            return

        if listed[0] == listed[-1] or way.tags.get("natural") == "coastline":
            kept += kept[:1] if kept[0] != kept[-1] else []
        else:
            runs = groupby(listed, lambda node: node in self.nodes)
            kept = max((list(run) for is_there, run in runs if is_there), key=len)

        if kept == listed:
            self.whole_ways.add(way.id)
        if len(kept) >= 2:
            self.writer.add_way(way.replace(nodes=kept))

    def relation(self, relation: Any) -> None:
        if relation.tags.get("type") == "multipolygon" and all(
                member.ref in self.whole_ways for member in relation.members):
            self.writer.add_relation(relation)


if __name__ == "__main__":
    output = osmium.SimpleWriter(sys.argv[2])
    Mender(output).apply_file(sys.argv[1])
    output.close()
