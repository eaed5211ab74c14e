"""Which files of a Rust crate import which, read from the text alone."""

import re
from pathlib import Path

_COMMENT_OR_LITERAL = re.compile(
    r"""//[^\n]*|/\*.*?\*/|\br(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""", re.DOTALL
)
_TEST_MODULE = re.compile(r"#\[cfg\(test\)\]\s*(?:pub\S*\s+)?mod\s+\w+\s*([;{])")
_MODULE = re.compile(r"\bmod\s+(\w+)\s*([;{])")
_USE = re.compile(r"\buse\s+([^;]+);")
_PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")
_ITEM = re.compile(r"\b(?:fn|struct|enum|trait|type|const|static|macro_rules!)\s+(\w+)")


def _cut(text, match):
    """The text without the module that `match` begins, and that module's body."""
    end, depth = match.end(), int(match[0].endswith("{"))
    while depth:
        depth += {"{": 1, "}": -1}.get(text[end], 0)
        end += 1
    return text[: match.start()] + text[end:], text[match.end() : end - 1]


def _code(file):
    text = _COMMENT_OR_LITERAL.sub(" ", file.read_text(encoding="utf-8"))
    text = re.sub(r"pub\(in [^)]*\)", "pub", text)
    while match := _TEST_MODULE.search(text):
        text, _ = _cut(text, match)
    return text


def _leaves(tree):
    """Each path of a `use` tree, with the name that it binds."""
    prefixes, path, name = [()], (), None
    for token in re.findall(r"\bas\s+\w+|\w+|[{},*]", tree + ","):
        if token == "{":
            prefixes.append(prefixes[-1] + path)
            path = ()
        elif token in ",}":
            if path:
                whole = prefixes[-1] + (() if path == ("self",) else path)
                yield whole, name or whole[-1]
            if token == "}":
                prefixes.pop()
            path, name = (), None
        elif len(token.split()) == 2:
            name = token.split()[1]
        else:
            path += (token,)


class Crate:
    """A module is the tuple of its names from the root. Test modules are left out."""

    def __init__(self, source):
        self.files, self._items, self._uses, self._inline = {}, {}, {}, {}
        self._read((), Path(source), Path(source) / "lib.rs")

    def _read(self, module, folder, file, text=None):
        text = _code(file) if text is None else text
        self.files[module] = file
        while match := _MODULE.search(text):
            (text, body), name = _cut(text, match), match[1]
            if match[2] == "{":
                self._read((*module, name), folder / name, file, body)
            else:
                own = folder / f"{name}.rs"
                self._read(
                    (*module, name),
                    folder / name,
                    own if own.exists() else folder / name / "mod.rs",
                )
        self._uses[module] = [leaf for tree in _USE.findall(text) for leaf in _leaves(tree)]
        text = _USE.sub("", text)
        self._inline[module] = [tuple(path.split("::")) for path in _PATH.findall(text)]
        self._items[module] = set(_ITEM.findall(text))

    def _find(self, module, name, seen):
        """What `name` means in `module`, as `_walk` gives it."""
        if (*module, name) in self.files:
            return (*module, name), None, []
        if (module, name) in seen:
            return None
        seen = seen | {(module, name)}
        for path, bound in self._uses[module]:
            if bound == name and (found := self._walk(module, path, seen)):
                return *found[:2], [module, *found[2]]
        if name in self._items[module]:
            return module, name, []
        for path, bound in self._uses[module]:
            whole = bound == "*" and self._walk(module, path, seen)
            if whole and (found := self._find(whole[0], name, seen)):
                return *found[:2], [module, *found[2]]
        return None

    def _walk(self, module, path, seen=frozenset()):
        """The defining module, the item if any, and the modules whose `use` led there.

        None for a path out of the crate.
        """
        item, through = None, []
        for place, name in enumerate(path):
            if item or name in ("self", "*"):
                continue
            if name in ("crate", "super"):
                module = module[:-1] if name == "super" else ()
            elif found := self._find(module, name, seen):
                module, item, through = *found[:2], through + found[2]
            elif place == 0:
                return None
            else:
                # A macro defines it there, or it is re-exported there from another crate.
                item = name
        return module, item, through

    def imports(self, module):
        """Each path into the crate: its text, its defining module, and its re-exporters."""
        for path in [path for path, _ in self._uses[module]] + self._inline[module]:
            if found := self._walk(module, path):
                yield "::".join(path), found[0], found[2]

    def graph(self):
        """The files that each file imports, but for its ancestors and descendants."""
        graph = {file: set() for file in self.files.values()}
        # An inline module counts as its file, whose own module comes first.
        own = {file: module for module, file in reversed(self.files.items())}
        for module, file in self.files.items():
            for _, target, _ in self.imports(module):
                other = self.files[target]
                if any(a != b for a, b in zip(own[file], own[other], strict=False)):
                    graph[file].add(other)
        return graph


def cycles(graph):
    """The largest groups of two or more nodes of which each leads to every other."""
    reach = {}
    for node in graph:
        reach[node], todo = set(), [node]
        while todo:
            new = graph[todo.pop()] - reach[node]
            reach[node] |= new
            todo += new
    groups = {tuple(sorted(b for b in reach[a] if a in reach[b])) for a in graph}
    return sorted(group for group in groups if len(group) > 1)
