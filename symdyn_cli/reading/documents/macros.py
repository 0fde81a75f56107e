"""The LaTeX macros that expressions may hold, and what stands for each in plain text."""

import re

from symdyn_cli.exact.function_table import FUNCTIONS, TYPED
from symdyn_cli.letters import GREEK

VARIANTS = {f"var{name}": GREEK[name] for name in ("epsilon", "phi", "theta", "rho", "kappa")}

THIN_SPACE = "\u2009"
FUNCTION_NAMES = TYPED | {FUNCTIONS[name].shown: name for name in TYPED.values() if FUNCTIONS[name].inverts}
SIGNS = {
    "dagger": "†", "dag": "†", "ast": "*", "star": "*", "prime": "'", "cdot": " * ", "times": " * ",
    "otimes": " * ", "langle": "⟨", "rangle": "⟩", "vert": "|", "lvert": "|", "rvert": "|", "mid": "|",
    "bmod": " mod ", "mod": " mod ", "equiv": "=", "hslash": "ħ", "ell": "l",
    "uparrow": "↑", "downarrow": "↓",
    "openone": "(1)", "lbrace": "{", "rbrace": "}", "{": "{", "}": "}", "_": "_", "\\": "\n",
    **dict.fromkeys([",", ";", ":", " ", "\n", "quad", "qquad", "thinspace"], THIN_SPACE),
    **dict.fromkeys(["!", "[", "]", "(", ")", "nonumber", "notag", "limits", "nolimits", "middle"], ""),
    **dict.fromkeys(["displaystyle", "textstyle", "left", "right", "rm", "bf", "it", "cal"], ""),
    **dict.fromkeys([size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")], ""),
}  # fmt: skip
FONTS = (
    "mathrm", "text", "textrm", "textit", "mbox", "operatorname", "mathit", "mathbf", "mathsf", "mathcal",
    "mathbb", "mathds", "boldsymbol", "bm",
)  # fmt: skip
HATS = ("hat", "widehat")
ACCENTS = {
    "tilde": "tilde",
    "widetilde": "tilde",
    "bar": "bar",
    "overline": "bar",
    "dot": "dot",
    "ddot": "ddot",
}
FRACTIONS = ("frac", "tfrac", "dfrac", "nicefrac")
SKIPPED = ("begin", "end", "label", "tag", "hspace", "phantom")
# Each # is an argument.
TEMPLATES = {
    "ket": "|#⟩",
    "bra": "⟨#|",
    "ketbra": "|#⟩⟨#|",
    "abs": "abs(#)",
    "comm": "[#, #]",
    "pmod": " mod (#)",
}

MACROS = {
    *GREEK, *VARIANTS, *FUNCTION_NAMES, *SIGNS, *FONTS, *HATS, *ACCENTS, *FRACTIONS, *SKIPPED,
    *TEMPLATES,    "sum", "vec",
}  # fmt: skip
_QUOTED = re.compile(
    r'(?m)(?:^[ \t-]*|(?<=[:=\[{,])\s*)(?:"""(?:[^"\\]|\\[\s\S])*"""|"(?:[^"\\]|\\[\s\S])*")'
)


def with_macros_kept(text: str) -> str:
    r"""Double quotes would turn \nu into a line break and u. So a macro's backslash is doubled in them."""

    def kept(match: re.Match[str]) -> str:
        is_escape = match[1] in ("\\", " ", "\n", "_") or match[1] not in MACROS
        return match[0] if is_escape else "\\" + match[0]

    def string(match: re.Match[str]) -> str:
        before = text[text.rfind("\n", 0, match.start()) + 1 : match.start()]
        is_inside_another = re.search(r"[:=\[{,-]\s*'[^']*$", before)
        return match[0] if is_inside_another else re.sub(r"\\([A-Za-z]+|[\s\S])", kept, match[0])

    return _QUOTED.sub(string, text) if "\\" in text else text
