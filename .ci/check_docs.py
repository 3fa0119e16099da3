"""Checks the manual against a binary: check_docs.py MEIKO [PAGE...]

Each page's blocks are taken in order, in a fresh copy of examples/solvers. The tutorial's folder is empty.

- `sh` is run. One that starts with `cargo` runs in the repository.
- `python` is run, and a page's blocks share one interpreter, after its other blocks. One that starts with `# NAME.py`
  is saved under that name instead, and a later command must use it.
- `ron` that starts with `// NAME.ron` is saved under that name and given to `meiko check`. Any other `ron` holds
  fields of a study, and is checked as one.
- `text` straight after `sh` quotes what that printed: lines in a row, with `...` for any left out between them.
  The tutorial may have no other `text`.
- `rust` is only shown. Any other language, or none, is refused, so that no block is skipped by mistake.

Relative links must lead to a file and a heading, the README must list every page, its picture must be current, and the
written manual must keep to its length.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
README = REPOSITORY / "README.md"
MANUAL = [README, *sorted(REPOSITORY.glob("docs/*.md"))]
OTHER_PAGES = [REPOSITORY / "instances/README.md", *sorted(REPOSITORY.glob("reports/**/README.md"))]
TUTORIAL = REPOSITORY / "docs/tutorial.md"
GENERATED = REPOSITORY / "docs/settings.md"
MOST_WORDS = 25_000
PICTURE = "docs/machine.svg"
DRAW_PICTURE = f"meiko run nug12 --width 110mm --draw-machine {PICTURE}"

FENCED = re.compile(r"^```(.*)\n((?s:.*?))^```$", re.MULTILINE)
FILE_NAME = re.compile(r"(?:#|//) ([\w-]+\.(?:py|ron))\n")
# The tests have been run already, and .ci/install installs.
DONE_ELSEWHERE = re.compile(r"^(cargo test|cargo install --path .*|pip install \.)$", re.MULTILINE)


class Fault(Exception):
    """What is wrong with a page."""


@dataclass
class Block:
    language: str
    text: str
    line: int
    follows_block: bool


def blocks_of(page: str) -> list[Block]:
    if stray := re.search(r"^[ \t>]*(```|~~~).*", FENCED.sub("", page), re.MULTILINE):
        raise Fault(f"the fence {stray[0]!r} is not checked: write ``` at the start of a line, and close it")
    blocks = []
    for match in FENCED.finditer(page):
        before = page[: match.start()]
        blocks.append(Block(match[1], match[2], before.count("\n") + 1, before.rstrip().endswith("\n```")))
    return blocks


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def check_links(page: Path) -> None:
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", FENCED.sub("", page.read_text())):
        target = page.parent / name if name else page
        if not target.exists():
            raise Fault(f"it links to {name}, which is not there")
        if anchor and anchor not in anchors_of(target):
            raise Fault(f"it links to {name}#{anchor}, which is no heading")


def run(command: list[str], folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode != 0:
        raise Fault(f"this ended with exit code {done.returncode}:\n{command[-1]}\n{done.stdout}{done.stderr}")
    return done.stdout


def shell(script: str, folder: Path) -> str:
    where = REPOSITORY if script.startswith("cargo") else folder
    script = DONE_ELSEWHERE.sub("", script).replace("cargo run --release --", "meiko")
    return run(["bash", "-euo", "pipefail", "-c", script], where)


def check_quote(quote: str, printed: str) -> None:
    lines = [r"(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in quote.splitlines()]
    if not re.search("^" + "".join(lines), printed, re.MULTILINE):
        raise Fault(f"it quotes\n{quote}but the command printed\n{printed}")


def save(name: str, block: Block, later: list[Block], folder: Path) -> None:
    (folder / name).write_text(block.text)
    if block.language == "ron":
        run(["meiko", "check", name], folder)
    elif not any(other.language == "sh" and name in other.text for other in later):
        raise Fault(f"no later command uses {name}")


def check_blocks(page: Path, folder: Path) -> None:
    blocks = blocks_of(page.read_text())
    printed = None
    program = ""
    for place, block in enumerate(blocks):
        quotable = printed if block.follows_block else None
        printed = None
        try:
            if block.language in ("python", "ron") and (named := FILE_NAME.match(block.text)):
                save(named[1], block, blocks[place + 1 :], folder)
            elif block.language == "sh":
                printed = shell(block.text, folder)
            elif block.language == "python":
                # A traceback then has the page's own line numbers.
                program += "\n" * (block.line - program.count("\n")) + block.text
            elif block.language == "ron":
                (folder / "fields.ron").write_text(f'Study(instances: ["nug10"],\n{block.text})')
                run(["meiko", "check", "fields.ron"], folder)
            elif block.language == "text" and quotable is not None:
                check_quote(block.text, quotable)
            elif block.language == "text" and page == TUTORIAL:
                raise Fault("this text follows no command")
            elif block.language not in ("text", "rust"):
                raise Fault(f"the language {block.language!r} is none of sh, python, ron, text and rust")
        except Fault as fault:
            raise Fault(f"line {block.line}: {fault}") from None
    if program:
        (folder / "page.py").write_text(program)
        run([sys.executable, "page.py"], folder)


def check_whole(folder: Path) -> None:
    words = sum(len(page.read_text().split()) for page in MANUAL if page != GENERATED)
    print(f"{words:,} words")
    if words > MOST_WORDS:
        raise Fault(f"it has {words:,} words, and may have {MOST_WORDS:,}")
    for page in MANUAL[1:]:
        if f"](docs/{page.name})" not in README.read_text():
            raise Fault(f"the README does not list docs/{page.name}")
    (folder / "docs").mkdir()
    shell(DRAW_PICTURE, folder)
    if (folder / PICTURE).read_bytes() != (REPOSITORY / PICTURE).read_bytes():
        raise Fault(f"{PICTURE} is stale: run `{DRAW_PICTURE}`")


def main(binary: str, *names: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        meiko = shutil.copy(binary, Path(scratch, "meiko"))
        os.environ["PATH"] = scratch + os.pathsep + os.environ["PATH"]
        os.environ["MEIKO_BINARY"] = str(meiko)
        subject = "the manual"
        try:
            check_whole(Path(scratch))
            for page in [Path(name).resolve() for name in names] or MANUAL + OTHER_PAGES:
                subject = str(page.relative_to(REPOSITORY))
                print(subject, flush=True)
                folder = Path(tempfile.mkdtemp(dir=scratch))
                # The tutorial's reader has no package and no examples.
                os.environ["PYTHONPATH"] = "" if page == TUTORIAL else str(REPOSITORY / "python")
                if page != TUTORIAL:
                    shutil.copytree(REPOSITORY / "examples/solvers", folder, dirs_exist_ok=True)
                check_links(page)
                check_blocks(page, folder)
        except Fault as fault:
            sys.exit(f"{subject}: {fault}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
