"""The parts of `steps/60-promises.sh` that read and write files. Runs from the checkout's root."""

import json
import re
import shutil
import sys
from pathlib import Path


def read(path):
    return Path(path).read_text("utf-8")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def corrected(listing, *case_files):
    """Prints the names in the listing, each of which must be a case's."""
    cases = {case["name"] for file in case_files for case in json.loads(read(file))}
    for name in map(str.strip, read(listing).splitlines()):
        if name and not name.startswith("#"):
            if name not in cases:
                sys.exit(f"{listing}: no released case is named {name!r}")
            print(name)


def identities(case_file):
    """Prints the cases with nothing expected but each event's type and id."""
    cases = json.loads(read(case_file))
    for case in cases:
        case["expect"] = [{key: event[key] for key in ("type", "id") if key in event} for event in case["expect"]]
        case["detect"] = False
    json.dump(cases, sys.stdout)


def outline(snapshots):
    """Each type, field and variant in a folder's `types-*` snapshots."""
    for file in Path(snapshots).glob("*types-*.snap"):
        module = file.stem.rpartition("types-")[2]
        for line in read(file).split("---\n", 2)[2].splitlines():
            if line.startswith(("struct ", "enum ")):
                owner = f"{module}: {line}"
                yield owner
            elif line.strip():
                yield f"{owner} {{ {line.strip()} }}"


def types(old, today):
    """Fails if a line of the old snapshots no longer stands under its type."""
    released = set(outline(old))
    if not released:
        sys.exit(f"{old} holds no snapshot of types")
    if lost := released - set(outline(today)):
        sys.exit("\n".join(f"gone or changed: {line}" for line in sorted(lost)))
    print(f"{len(released)} types, fields and variants")


def member(folder, manifest):
    """Writes a manifest as that of a member of the scratch workspace, which depends on this checkout."""
    today = f"wahook = {{ path = {json.dumps(str(Path('generated').resolve()), ensure_ascii=False)}"
    manifest, count = re.subn(r'(?m)^wahook = \{ version = "[^"]*"', lambda _: today, manifest)
    if count != 1:
        sys.exit(f"the manifest of {folder.name} does not depend on wahook")
    manifest = re.sub(r'(?m)^name = ".*"', f'name = "released-{folder.name}"', manifest, count=1)
    write(folder / "Cargo.toml", re.sub(r"(?m)^\[(workspace|profile\..*)\]\n(\w.*\n)*", "", manifest))


def lay_out(old, crate):
    """Makes one workspace of a release's programs and the generated `providers`, which are there already."""
    old, crate = Path(old), Path(crate)
    members = 'members = ["checks", "consumer", "tutorial"]\nexclude = ["providers"]'
    write(crate / "Cargo.toml", f'[workspace]\nresolver = "3"\n{members}\n\n[profile.dev]\ndebug = false\n')
    shutil.copy("Cargo.lock", crate)

    page = read(old / "docs/tutorial.md")
    blocks = dict(re.findall(r"(?ms)^`([^`\n]+)`(?: prints)?:\n\n```\w*\n(.*?)^```$", page))
    member(crate / "tutorial", blocks.pop("Cargo.toml"))
    write(crate / "tutorial/prints.txt", blocks.pop("cargo run"))
    # This one belongs to a variant that the page describes after the program.
    blocks.pop("schemas/acme/events/forwarded.json", None)
    for name, text in blocks.items():
        write(crate / "tutorial" / name, text)

    shutil.copytree(old / "tests/consumer", crate / "consumer")
    member(crate / "consumer", read(old / "tests/consumer/Cargo.toml"))

    # The consumer's features are asked for here too, so that `wahook` is built once for both.
    dependencies = 'wahook = { version = "*", features = ["macros"] }\n'
    dependencies += 'providers = { path = "../providers" }\nserde_json = "1"'
    member(crate / "checks", f'[package]\nname = ""\nedition = "2024"\n\n[dependencies]\n{dependencies}\n')
    write(crate / "checks/src/main.rs", read(".ci/promises/checks.rs"))
    snippets = re.findall(r"(?ms)^```rust\n(.*?)^```$", read(old / "README.md"))
    if not snippets:
        sys.exit("the README has no Rust block")
    write(crate / "checks/src/readme.rs", "".join(f"mod block_{n} {{\n{code}}}\n" for n, code in enumerate(snippets)))


COMMANDS = {"corrected": corrected, "identities": identities, "types": types, "lay-out": lay_out}
COMMANDS[sys.argv[1]](*sys.argv[2:])
