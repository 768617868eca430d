"""Writes a compound file ([MS-CFB]) from nested dictionaries, since olefile only reads them."""

import struct

SECTOR, MINI = 512, 64
FREE, END, FAT = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFFFFFD


def compound_file(tree):
    """Each stream must be under 4,096 bytes, and all of them under 60 kB."""
    entries, mini, mini_fat, sectors, fat = [], bytearray(), [], bytearray(), [FAT]

    def chain(data, store, table, size):
        start, count = len(table), -(-len(data) // size)
        table += [*range(start + 1, start + count), END][:count]
        store += bytes(data).ljust(count * size, b"\0")
        return start if count else END

    def add(name, value):
        entry = {"name": name, "kind": 1, "right": FREE, "child": FREE, "start": 0, "size": 0}
        index = len(entries)
        entries.append(entry)
        if isinstance(value, dict):
            for child in [add(*item) for item in value.items()]:
                entries[child]["right"], entry["child"] = entry["child"], child
        else:
            entry.update(kind=2, start=chain(value, mini, mini_fat, MINI), size=len(value))
        return index

    add("Root Entry", tree)
    entries[0].update(kind=5, start=chain(mini, sectors, fat, SECTOR), size=len(mini))
    mini_start = chain(struct.pack(f"<{len(mini_fat)}I", *mini_fat), sectors, fat, SECTOR)
    directory = b"".join(
        struct.pack(
            "<64sHBBIII36xIQ",
            *(e["name"].encode("utf-16-le"), 2 * len(e["name"]) + 2, e["kind"], 1, FREE),
            *(e["right"], e["child"], e["start"], e["size"]),
        )
        for e in entries
    )
    start = chain(directory, sectors, fat, SECTOR)
    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x10I",
        *(0x3E, 3, 0xFFFE, 9, 6, 0, 1, start, 0, 4096),
        *(mini_start, -(-len(mini_fat) // 128), END, 0, 0),
    )
    table = struct.pack(f"<{len(fat)}I", *fat)
    return head.ljust(SECTOR, b"\xff") + table.ljust(SECTOR, b"\xff") + sectors
