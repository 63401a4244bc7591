"""Checks that today's command accepts a release's flags and values, and that its variables are still read.

What was released is read from the clap declarations in its source. Its command cannot be built to ask it, since that
uses hidden items of the library, which are free to change.
"""

import re
import subprocess

from history import ROOT

ATTRIBUTES = r"((?:\s*#\[.*\]\n)*)"


def read_sources(*folders):
    """All their Rust, without comment lines."""
    text = "".join(path.read_text() for folder in folders for path in sorted(folder.rglob("*.rs")))
    return re.sub(r"^\s*//.*\n", "", text, flags=re.MULTILINE)


def kebab_case(name):
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", name).replace("_", "-").lower()


def quoted(keys, attributes):
    """The texts that some keys have in attributes."""
    return re.findall(rf"""\b(?:{keys}) = ["']([^"']*)["']""", attributes)


class Declarations:
    """The commands, flags and values in a release's source."""

    def __init__(self, release):
        source = read_sources(release / "cli/src")
        items = r"#\[derive\((.*)\)\]\n(?:#\[.*\n)*(?:pub\S* )?(?:struct|enum) (\w+) \{\n((?:.*\n)*?)\}"
        self.bodies = {}
        self.choices = {}
        self.commands = {}
        for derives, name, body in re.findall(items, source):
            if "ValueEnum" in derives:
                self.choices[name] = self.variants(body)
            elif "Subcommand" in derives:
                for variant, rest in re.findall(r"^    ([A-Z]\w*)((?:.*\n)(?:(?:     |    \}).*\n)*)", body, re.MULTILINE):
                    self.commands[kebab_case(variant)] = rest
            elif "Args" in derives:
                self.bodies[name] = body
        # These flags have parsers of their own, whose words are listed elsewhere.
        effects = read_sources(release / "postfx/src/builtin")
        limits = " ".join(re.findall(r"= fields!\(([\w\s]+)\)", source))
        self.words = {
            "--effect": re.findall(r"^    (\w+)\(.*\) (?:Display|Light), ", effects, re.MULTILINE),
            "--limit": [f"{name}=1" for name in limits.split()],
        }

    @staticmethod
    def variants(body):
        names = []
        for attributes, variant in re.findall(ATTRIBUTES + r"\s*(\w+),\n", body):
            names += quoted("name", attributes) or [kebab_case(variant)]
            names += quoted("alias|visible_alias", attributes)
        return names

    def flags(self, body):
        """Each flag in the body of a struct or variant, with the values to try. `None` is for a switch."""
        if body.startswith("("):
            body = self.bodies[re.findall(r"\w+", body)[-1]]
        for attributes, field, kind in re.findall(ATTRIBUTES + r"\s*(?:pub\S* )?(\w+): (.*),\n", body):
            if "flatten" in attributes:
                yield from self.flags(f"({kind})")
                continue
            names = [f"--{name}" for name in quoted("long|alias|visible_alias", attributes)]
            names += [f"-{letter}" for letter in quoted("short", attributes)]
            if re.search(r"\blong[,)]", attributes):
                names.append(f"--{kebab_case(field)}")
            if re.search(r"\bshort[,)]", attributes):
                names.append(f"-{field[0]}")
            values = quoted("default_value", attributes) + self.choices.get(re.findall(r"\w+", kind or "_")[-1], [])
            for value_name in quoted("value_name", attributes):
                values += [word for word in value_name.split("|") if word.isalpha() and word.islower()]
            for name in names:
                yield name, None if kind == "bool" else values + self.words.get(name, [])


def refusal(build, *arguments):
    """Why the command refuses some arguments, or "". It checks them in order, so it never gets to do any work."""
    result = subprocess.run([build.command, *arguments, "--help"], capture_output=True, text=True)
    return "" if result.returncode == 0 else result.stderr.partition("\n")[0] or "it failed"


def check_flags(release, build):
    declarations = Declarations(release)
    if not declarations.commands or not all(declarations.words.values()):
        yield "its commands, effects or limits are not where they are looked for"
    flag_count = 0
    value_count = 0
    for command, body in declarations.commands.items():
        if refusal(build, command):
            yield f"`chiaro {command}` is gone"
            continue
        for flag, values in declarations.flags(body):
            flag_count += 1
            # No one value suits every flag, so here an objection to the value itself is no fault.
            cause = refusal(build, command, flag if values is None else f"{flag}=1")
            if cause and "invalid value" not in cause:
                yield f"`chiaro {command} {flag}` is refused: {cause}"
                continue
            for value in dict.fromkeys(values or []):
                value_count += 1
                if cause := refusal(build, command, f"{flag}={value}"):
                    yield f"`chiaro {command} {flag}={value}` is refused: {cause}"
    print(f"  {len(declarations.commands)} commands, {flag_count} flags and {value_count} values")


def variables(folder):
    """The environment variables that the library and the command read."""
    source = read_sources(*folder.glob("src"), *folder.glob("*/src"))
    return set(re.findall(r'\b(?:variable|var|var_os)\(\s*"(CHIARO_\w+)"', source))


def check_variables(release, _build):
    released = variables(release)
    if not released:
        yield "its environment variables are not where they are looked for"
    for name in sorted(released - variables(ROOT)):
        yield f"the environment variable {name} is no longer read"
    print(f"  {len(released)} environment variables")
