"""Writes the licences of the crates that the command and the wheel are built from. Each text stands once."""

import json
import re
import subprocess
from pathlib import Path
from typing import Any

OUTPUT = Path(__file__).resolve().parent.parent / "THIRD-PARTY-NOTICES"
NOTICE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)", re.IGNORECASE)
# The C library that a crate carries has a licence of its own.
CARRIED = {"zstd-sys": ["zstd/LICENSE"]}
RULE = "=" * 100


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], cwd=OUTPUT.parent, text=True)


def shipped_packages() -> list[dict[str, Any]]:
    tree = cargo("tree", "--workspace", "--target=all", "--edges=normal,no-proc-macro", "--prefix=none", "--format={p}")
    shipped = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    foreign = [it for it in packages if it["source"] and (it["name"], f"v{it['version']}") in shipped]
    return sorted(foreign, key=lambda it: (it["name"], it["version"]))


def notices(package: dict[str, Any]) -> list[str]:
    folder = Path(package["manifest_path"]).parent
    files = sorted(path for path in folder.iterdir() if path.is_file() and NOTICE_FILE.match(path.name))
    files += [folder / name for name in CARRIED.get(package["name"], [])]
    return [path.read_text(errors="replace").strip() for path in files]


def main() -> None:
    listing = ["effcap is built from these crates, under these licences. The texts that they ship follow.", ""]
    holders: dict[str, tuple[str, list[str]]] = {}
    for package in shipped_packages():
        name = f"{package['name']} {package['version']}"
        listing.append(f"{name}: {package['license']}, {package['repository'] or 'no repository given'}")
        for text in notices(package):
            holders.setdefault(" ".join(text.split()), (text, []))[1].append(name)
    sections = [f"{RULE}\n{', '.join(dict.fromkeys(names))}\n{RULE}\n\n{text}" for text, names in holders.values()]
    OUTPUT.write_text("\n\n".join(["\n".join(listing), *sections]) + "\n")


if __name__ == "__main__":
    main()
